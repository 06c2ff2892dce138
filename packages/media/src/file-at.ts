import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { MediaFile } from './media-file.ts';

/** A local file, such as one that a tool has just written. */
export async function fileAt(path: string, name: string): Promise<MediaFile> {
  return {
    name,
    size: (await stat(path)).size,
    bytes: (range) => buffer(createReadStream(path, range)),
    localPath: () => Promise.resolve(path),
  };
}
