import { MANIFESTS_AREA, newKey, type Storage } from '@millrace/storage';
import type { z } from 'zod';
import { unwrap, wrap } from './envelope.ts';

/** Room for a message's headers, which count towards the server's limit. */
const HEADER_BYTES = 4096;

/** An assembly's messages as bytes. What doesn't fit goes to storage, and the message points to it. */
export class Codec {
  constructor(
    private readonly storage: Storage,
    private readonly maxMessageBytes: number,
  ) {}

  async encode(assemblyId: string, data: unknown): Promise<string> {
    const message = wrap({ data });
    if (Buffer.byteLength(message) <= this.maxMessageBytes - HEADER_BYTES) return message;
    const manifest = newKey(MANIFESTS_AREA, assemblyId);
    await this.storage.write(manifest, Buffer.from(message));
    return wrap({ manifest });
  }

  async decode<T>(schema: z.ZodType<T>, bytes: Uint8Array): Promise<T> {
    const { data, manifest } = unwrap(bytes);
    return schema.parse(manifest ? unwrap(await this.storage.bytes(manifest)).data : data);
  }
}
