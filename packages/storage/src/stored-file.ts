import { randomUUID } from 'node:crypto';
import { Md5 } from './md5.ts';
import type { Content, Storage } from './storage.ts';

/** Uploads and results, in a folder for each assembly. */
export const FILES_AREA = 'files';
/** Messages too large for the bus, in a folder for each assembly. */
export const MANIFESTS_AREA = 'manifests';

/** Cached replies of the CDN route, in a folder for each. */
export const CDN_AREA = 'cdn';

export interface StoredFile {
  storageKey: string;
  storedAt: number;
  size: number;
  md5hash: string;
}

/** A fresh key on every call, so that two attempts at one job never write to the same place. */
export function newKey(area: string, folder: string): string {
  return `${area}/${folder}/${randomUUID().slice(-12)}`;
}

/** Stores an assembly's file, measuring and hashing it on the way. */
export async function storeFile(
  storage: Storage,
  assemblyId: string,
  content: Content,
  signal?: AbortSignal,
): Promise<StoredFile> {
  const storageKey = newKey(FILES_AREA, assemblyId);
  const md5 = new Md5();
  let md5hash = '';
  let size = 0;
  async function* measured(): AsyncIterable<Uint8Array> {
    for await (const chunk of content instanceof Uint8Array ? [content] : content) {
      signal?.throwIfAborted();
      await md5.add(chunk);
      size += chunk.length;
      yield chunk;
    }
    md5hash = await md5.finish();
  }
  await storage.write(storageKey, measured()).finally(() => {
    md5.close();
  });
  return { storageKey, storedAt: Date.now(), size, md5hash };
}
