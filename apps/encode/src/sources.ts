import { join } from 'node:path';
import {
  avInputOf,
  blameFile,
  blameImage,
  describeSource,
  fileAt,
  openImage,
  type AvInput,
  type MediaFile,
  type Source,
} from '@millrace/media';
import type { InputFile } from '@millrace/worker';
import type { AnyRun } from './run.ts';

export interface OpenFile extends Source {
  file: InputFile;
  input: AvInput;
}

/** Verdicts for `blameFile`: on one input, and on the first when the fault may lie with any. */
export const UNUSABLE = "can't be used";
export const UNENCODABLE = "and what goes with it can't be encoded";

/** It may also be a picture of any format. It rejects with a `MediaError`. */
export async function openFile(run: AnyRun, file = run.file): Promise<OpenFile> {
  const playable = await playableFile(run, file);
  const source = await describeSource({ file: playable, limits: run.limits, signal: run.signal });
  return { ...source, file, input: await avInputOf(playable) };
}

/** One at a time, since each may take a process. */
export async function openAll(
  run: AnyRun,
  files: readonly InputFile[],
  verdict = UNUSABLE,
): Promise<OpenFile[]> {
  const opened: OpenFile[] = [];
  for (const file of files) opened.push(await openFile(run, file).catch(blameFile(file, verdict)));
  return opened;
}

/** Those that have sound. Each of the others is a warning. */
export async function openSounds(run: AnyRun, files: readonly InputFile[]): Promise<OpenFile[]> {
  const opened = await openAll(run, files);
  for (const { file } of opened.filter(({ audio }) => !audio)) {
    run.warn(`${JSON.stringify(file.name)} has no sound, so it is passed over.`);
  }
  return opened.filter(({ audio }) => audio);
}

/** The file itself, unless it is a picture that ffmpeg can't play, such as an animated WebP. */
async function playableFile(run: AnyRun, file: InputFile): Promise<MediaFile> {
  const { mime } = file;
  const isApng = mime === 'image/png' && Number(file.meta.frame_count) > 1;
  if (!mime?.startsWith('image/') || mime === 'image/gif' || isApng) return file;
  const image = await openImage(file, { limits: run.limits, signal: run.signal, frame: 'all' });
  const path = join(await run.scratch(), 'animation');
  // The one animated format that sharp writes and ffmpeg reads.
  await (await image.read()).gif({ effort: 1 }).toFile(path).catch(blameImage);
  return fileAt(path, file.name);
}
