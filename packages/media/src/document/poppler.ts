import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { probeDeadline } from '../deadline.ts';
import { MediaError, type MediaLimits } from '../media-file.ts';
import { runTool } from '../run-tool.ts';

/** A damaged file can draw a complaint for each of its objects. */
const MAX_LOG_CHARACTERS = 64 * 1024;

export interface Pdf {
  /** The name that the user knows it by. */
  name: string;
  /** Absolute, so that no tool takes it for an option. */
  path: string;
  limits: MediaLimits;
  signal: AbortSignal;
}

/** Rejects with a `MediaError` if the tool refuses the file. `log` holds its complaints. */
export async function runPoppler(
  command: 'pdffonts' | 'pdfinfo' | 'pdftoppm',
  options: readonly (string | number)[],
  { name, path, limits, signal }: Pdf,
): Promise<{ output: Buffer; log: string }> {
  let output: Buffer = Buffer.alloc(0);
  let log = '';
  const { status } = await runTool({
    command,
    args: [...options.map(String), path],
    subject: name,
    deadline: probeDeadline(limits),
    signal,
    env: { LC_ALL: 'C', TZ: 'UTC' },
    read: async (stdout, stderr) => {
      [output, log] = await Promise.all([buffer(stdout), startOf(stderr)]);
    },
  });
  if (status === 0) return { output, log };
  if (log.includes('Incorrect password')) throw new MediaError('the PDF needs a password');
  throw new MediaError(status === null ? `${command} crashed on the PDF` : 'the PDF is damaged');
}

async function startOf(stream: Readable): Promise<string> {
  let text = '';
  for await (const piece of stream.setEncoding('utf8') as AsyncIterable<string>) {
    if (text.length < MAX_LOG_CHARACTERS) text += piece;
  }
  return text;
}
