import { MediaError } from '../media-file.ts';
import {
  readAtMost,
  runAvCommand,
  type AvCommand,
  type LogEntry,
  type ReadOutput,
} from './command.ts';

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
  if (complaint !== null) throw new MediaError(`ffmpeg failed (${complaint})`);
  return log;
}

/** As `runFfmpeg`, for output that is held in memory. It may be empty. */
export async function ffmpegOutput(run: AvCommand, maxBytes: number): Promise<Buffer> {
  let output: Buffer = Buffer.alloc(0);
  await runFfmpeg(run, async (stdout) => (output = await readAtMost(stdout, maxBytes)));
  return output;
}
