import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MP4_FAMILY, type Encoding } from '@millrace/media';
import type { RenderInput } from '../../montage/render.ts';
import type { AnyRun } from '../../run.ts';

export interface Chapter {
  title: string;
  /** Seconds. It lasts until the next one starts. */
  start: number;
}

/** None, with a warning, where the container has no place for chapters. */
export async function chapterInputs(
  run: AnyRun,
  chapters: readonly Chapter[],
  seconds: number,
  { muxer, extension }: Encoding,
): Promise<RenderInput[]> {
  if (!MP4_FAMILY.has(muxer) && !['matroska', 'webm', 'mp3'].includes(muxer)) {
    run.warn(`The result has no chapter markers, since .${extension} files can't hold them.`);
    return [];
  }
  const sections = chapters.flatMap(({ title, start }, index) => [
    '[CHAPTER]',
    'TIMEBASE=1/1000',
    `START=${Math.round(start * 1000)}`,
    `END=${Math.round((chapters[index + 1]?.start ?? seconds) * 1000)}`,
    `title=${escaped(title)}`,
  ]);
  const path = join(await run.scratch(), 'chapters');
  await writeFile(path, [';FFMETADATA1', ...sections, ''].join('\n'));
  return [
    (index) => ({ input: { path, format: 'ffmetadata' }, args: ['-map_chapters', String(index)] }),
  ];
}

/** ffmpeg reads on past a line that ends in a backslash, even in one that is escaped. */
function escaped(text: string): string {
  return text.replace(/\p{Cc}|\\$/gu, ' ').replace(/[=;#\\]/g, '\\$&');
}
