import { AssemblyError, type filePreview } from '@millrace/assembly';
import { aspectRatio, MediaError, ToolMissingError } from '@millrace/media';
import type { NewFile, Robot } from '@millrace/worker';
import { checkSize } from './finish.ts';
import { categoryOf, kindOf } from './kinds.ts';
import { DEFAULT_ORDER, STRATEGIES } from './strategies/table.ts';
import type { Preview, StrategyName } from './strategy.ts';

interface Attempt {
  strategy: StrategyName;
  reason: string;
}

const previewFile: Robot<typeof filePreview> = async (run) => {
  const { file, params, limits, signal, warn } = run;
  checkSize(params, limits);
  const category = categoryOf(kindOf(file));
  const attempts: Attempt[] = [];

  for (const name of new Set(params.strategy[category] ?? DEFAULT_ORDER[category])) {
    signal.throwIfAborted();
    try {
      return [resultOf(file.basename, await STRATEGIES[name](run), name, attempts)];
    } catch (error) {
      signal.throwIfAborted();
      if (!yieldsToNextStrategy(error)) throw error;
      if (error instanceof ToolMissingError) {
        warn(`The preview strategy "${name}" was skipped: ${error.message}.`);
      }
      attempts.push({ strategy: name, reason: error.message });
    }
  }

  const causes = attempts.map(({ strategy, reason }) => `${strategy}: ${reason}`).join('; ');
  throw new AssemblyError(
    'INVALID_INPUT_ERROR',
    `No strategy could preview ${JSON.stringify(file.name)}. ${causes}.`,
    { reason: `End "strategy.${category}" with "icon" to get a preview of every file.` },
  );
};

function yieldsToNextStrategy(error: unknown): error is Error {
  if (error instanceof MediaError || error instanceof ToolMissingError) return true;
  return error instanceof AssemblyError && error.code === 'INTERNAL_COMMAND_TIMEOUT';
}

function resultOf(
  basename: string,
  { content, mime, extension, width, height }: Preview,
  winner: StrategyName,
  attempts: readonly Attempt[],
): NewFile {
  const meta = {
    width,
    height,
    aspect_ratio: aspectRatio({ width, height }),
    preview_strategy: winner,
    preview_attempts: attempts,
  };
  return { name: `${basename}.${extension}`, mime, content, meta };
}

export default previewFile;
