import { MediaError, type MediaTarget } from '../media-file.ts';
import { avInputOf, runAvCommand, type LogEntry, type ReadOutput } from './command.ts';
import { forEachLine } from './output.ts';

/**
 * Runs ffprobe, hands its output to `read`, and resolves to its warnings and errors. It
 * rejects with a `MediaError` if ffprobe refuses the file, and with an `AssemblyError` if ffprobe is
 * missing or out of time.
 */
export async function runFfprobe(
  { file, limits, signal }: MediaTarget,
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

/** As `runFfprobe`, with each line of the output as numbers. An entry that is none is NaN. */
export function forEachRow(
  target: MediaTarget,
  args: readonly string[],
  onRow: (row: number[], line: string) => void,
): Promise<LogEntry[]> {
  return runFfprobe(target, [...args, '-of', 'csv=p=0'], (stdout) =>
    forEachLine(stdout, (line) => {
      onRow(line.split(',').map(parseFloat), line);
    }),
  );
}
