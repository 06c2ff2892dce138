import { blameFile, openSource, type AvInput, type Source } from '@millrace/media';
import type { InputFile, RobotRun } from '@millrace/worker';

export type Job = RobotRun<unknown>;

export interface OpenFile extends Source {
  file: InputFile;
  input: AvInput;
}

/** Verdicts for `blameFile`: on one input, and on the first when the fault may lie with any. */
export const UNUSABLE = "can't be used";
export const UNENCODABLE = "and what goes with it can't be encoded";

/** One at a time, since each takes a process. */
export async function openAll(job: Job, files: readonly InputFile[]): Promise<OpenFile[]> {
  const opened: OpenFile[] = [];
  for (const file of files) {
    opened.push({ ...(await openSource(job, file).catch(blameFile(file, UNUSABLE))), file });
  }
  return opened;
}

/** Those that have sound. Each of the others is a warning. */
export async function openSounds(job: Job, files: readonly InputFile[]): Promise<OpenFile[]> {
  const opened = await openAll(job, files);
  for (const { file } of opened.filter(({ audio }) => !audio)) {
    job.warn(`${JSON.stringify(file.name)} has no sound, so it is passed over.`);
  }
  return opened.filter(({ audio }) => audio);
}

/**
 * An output that discards the file's other stream. Of MPEG and Ogg, ffmpeg counts time from the
 * first of the streams that it reads, so picture and sound share a clock only if it reads both.
 */
export function onOneClock({ video, audio }: Source, other: 'V' | 'a'): string[] {
  return video && audio ? ['-map', `0:${other}:0`, '-c', 'copy', '-f', 'null', '-'] : [];
}

/** The job, for a phase of it that makes up this part of its progress. */
export function during<Run extends Job>(job: Run, from: number, to: number): Run {
  const progress = (share: number): void => {
    job.progress(from + share * (to - from));
  };
  return { ...job, progress };
}
