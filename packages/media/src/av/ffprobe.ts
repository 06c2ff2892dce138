import { MediaError, type MediaFile, type MediaLimits } from '../media-file.ts';
import { avInputOf, runAvCommand, type LogEntry, type ReadOutput } from './command.ts';

/** What every probe of one file shares. */
export interface ProbeTarget {
  file: MediaFile;
  limits: MediaLimits;
  signal: AbortSignal;
}

/**
 * Runs ffprobe, hands its output to `read`, and resolves to its warnings and errors. It
 * rejects with a `MediaError` if ffprobe refuses the file, and with an `AssemblyError` if ffprobe is
 * missing or out of time.
 */
export async function runFfprobe(
  { file, limits, signal }: ProbeTarget,
  args: readonly string[],
  read: ReadOutput,
): Promise<LogEntry[]> {
  const inputs = [await avInputOf(file)];
  const { log, complaint } = await runAvCommand(
    'ffprobe',
    { inputs, args, subject: file.name, limits, signal },
    read,
  );
  if (complaint !== null) throw new MediaError(`the container can't be read (${complaint})`);
  return log;
}
