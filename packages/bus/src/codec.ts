import { MANIFESTS_AREA, newKey, type Storage } from '@millrace/storage';
import type { z } from 'zod';
import type { Envelopes } from './envelope.ts';

/** Room for a message's headers, which count towards the server's limit. */
const HEADER_BYTES = 4096;

/**
 * An assembly's messages as bytes. What doesn't fit goes to storage as a manifest, and the message
 * is then its key: a bare string, which no other message is.
 */
export class Codec {
  constructor(
    private readonly envelopes: Envelopes,
    private readonly storage: Storage,
    private readonly maxMessageBytes: number,
  ) {}

  async encode(assemblyId: string, content: object): Promise<Buffer> {
    const message = this.envelopes.wrap(content);
    if (message.length <= this.maxMessageBytes - HEADER_BYTES) return message;
    const manifest = newKey(MANIFESTS_AREA, assemblyId);
    await this.storage.write(manifest, message);
    return this.envelopes.wrap(manifest);
  }

  async decode<T>(schema: z.ZodType<T>, bytes: Uint8Array): Promise<T> {
    const content = this.envelopes.unwrap(bytes);
    if (typeof content !== 'string') return schema.parse(content);
    return schema.parse(this.envelopes.unwrap(await this.storage.bytes(content)));
  }
}
