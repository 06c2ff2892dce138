import type { fileVerify, ParamsOf } from '@millrace/assembly';
import type { InputFile, Robot, RobotRun } from '@millrace/worker';
import { decide, type Ruling } from '../decide.ts';
import { findPdfDamage } from './pdf/damage.ts';

type VerifyRun = RobotRun<ParamsOf<typeof fileVerify>>;

const robot: Robot<typeof fileVerify> = async (run) =>
  decide(run, await rule(run), 'FILE_VERIFY_INVALID_FILE');

export default robot;

async function rule({ file, params, limits, signal }: VerifyRun): Promise<Ruling> {
  const content = `The content is ${file.mime ?? 'of no known type'}`;
  if (!isOfType(file, params.verify_to_be)) {
    return { passed: false, explanation: `${content}, not ${params.verify_to_be}.` };
  }

  switch (file.type) {
    case 'pdf':
      return ruleOnDamage(content, await findPdfDamage(file, signal));
    case 'image':
    case 'audio':
    case 'video': {
      // Loaded here, so that a service that only filters never pays for the decoders.
      const { findDamage } = await import('@millrace/media');
      return ruleOnDamage(content, await findDamage(file, limits, signal));
    }
    default:
      return { passed: true, explanation: `${content}, which is checked for its type only.` };
  }
}

function isOfType({ type, mime }: InputFile, wanted: string): boolean {
  if (wanted.endsWith('/*')) return mime?.startsWith(wanted.slice(0, -1)) ?? false;
  return wanted === type || wanted === mime?.toLowerCase();
}

function ruleOnDamage(content: string, damage: string | null): Ruling {
  return damage === null
    ? { passed: true, explanation: `${content}, and no damage was found.` }
    : { passed: false, explanation: `${content}, but ${damage}.` };
}
