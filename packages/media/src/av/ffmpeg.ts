import { MediaError } from '../media-file.ts';
import { runAvCommand, type AvCommand, type LogEntry, type ReadOutput } from './command.ts';
import { readAtMost } from './output.ts';

const MAX_TELLING_LINES = 8;

/**
 * Runs ffmpeg and resolves to its warnings and errors. `read` gets what `args` sends to `pipe:1`.
 * Output files have names relative to `cwd`, which keeps paths out of messages. It rejects with a
 * `MediaError` if ffmpeg fails, and with an `AssemblyError` if ffmpeg is missing or out of time.
 */
export async function runFfmpeg(
  run: AvCommand,
  read: ReadOutput = (stdout) => stdout.toArray(),
): Promise<LogEntry[]> {
  const { log, complaint } = await runAvCommand('ffmpeg', run, read);
  if (complaint !== null) throw new MediaError(`ffmpeg failed (${complaint})`, tellingLines(log));
  return log;
}

/** As `runFfmpeg`, for output that is held in memory. It may be empty. */
export async function ffmpegOutput(run: AvCommand, maxBytes: number): Promise<Buffer> {
  let output: Buffer = Buffer.alloc(0);
  await runFfmpeg(run, async (stdout) => (output = await readAtMost(stdout, maxBytes)));
  return output;
}

/** The first errors, each once, after the last warnings that led up to them. */
function tellingLines(log: readonly LogEntry[]): string | undefined {
  const firstError = log.findIndex(({ isError }) => isError);
  const leadUp = log.slice(0, firstError < 0 ? undefined : firstError).slice(-2);
  const lines = new Set(
    [...leadUp, ...log.filter(({ isError }) => isError)].map(({ text }) => text),
  );
  return [...lines].slice(0, MAX_TELLING_LINES).join('\n') || undefined;
}
