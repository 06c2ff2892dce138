import { derivedId, fileRecordSchema, servingSchema, type FileRecord } from '@millrace/assembly';
import { z } from 'zod';
import { CONFINEMENT } from '../files/send-file.ts';
import { CORS_HEADERS } from '../http/cors.ts';
import { sorted } from './address.ts';
import type { Wish } from './gate.ts';

/** What a serve step picked, as the cache keeps it. */
export const resultSchema = z.object({
  file: fileRecordSchema.pick({ storageKey: true, size: true, remote: true, liveUrl: true }),
  etag: z.string(),
  headers: z.record(z.string(), z.string()),
  ...servingSchema.pick({ links: true, prefetch: true }).shape,
  /** Epoch milliseconds. */
  madeAt: z.number(),
});
export type Result = z.infer<typeof resultSchema>;

export function resultOf(file: FileRecord, assemblyId: string): Result {
  const { storageKey, size, remote, liveUrl, md5hash, serving } = file;
  const asked = serving?.headers ?? {};
  const ownPolicy = asked['content-security-policy'];
  return {
    file: { storageKey, size, remote, liveUrl },
    etag: `"${md5hash ?? storageKey}"`,
    headers: {
      ...CORS_HEADERS,
      'transloadit-assembly': assemblyId,
      ...asked,
      ...CONFINEMENT,
      // The console shares this origin, so a template's policy adds to the sandbox and can't lift it.
      ...(ownPolicy && { 'content-security-policy': `${ownPolicy}, sandbox` }),
    },
    links: serving?.links,
    prefetch: serving?.prefetch,
    madeAt: Date.now(),
  };
}

const digests = new WeakMap<Wish['template'], string>();

/** An edit of the template changes every key, so nothing that the old one made is served again. */
export function keyOf({ template, input, query }: Wish): string {
  const digest = digests.get(template) ?? derivedId(JSON.stringify(template));
  digests.set(template, digest);
  return derivedId(digest, input, JSON.stringify(sorted(query)));
}
