import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sniffMime } from '../detect/mime.ts';
import { FileReader } from '../file-reader.ts';
import type { MediaFile } from '../media-file.ts';

/** Bytes in memory as a file that `decodeImage` takes. They reach `scratch` only if it needs a path. */
export async function embeddedImage(
  content: Buffer,
  scratch: () => Promise<string>,
): Promise<MediaFile & { mime: string }> {
  const file: MediaFile = {
    name: 'picture',
    size: content.length,
    bytes: (range) =>
      Promise.resolve(range ? content.subarray(range.start, range.end + 1) : content),
    localPath: async () => {
      const path = join(await scratch(), 'picture');
      await writeFile(path, content);
      return path;
    },
  };
  return { ...file, mime: await sniffMime(await FileReader.open(file)) };
}
