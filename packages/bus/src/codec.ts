import { MANIFESTS_AREA, newKey, type Storage } from '@millrace/storage';
import type { z } from 'zod';
import type { Envelopes } from './envelope.ts';

/** Room for a message's headers, which count towards the server's limit. */
const HEADER_BYTES = 4096;

/** A message ends with its authentication tag, which tells it from every other. */
const TAIL_BYTES = 16;
const SHARING_MS = 100;

/** The api and the planner get each record at the same moment. In one process, they share its decoding. */
const justDecoded = new Map<string, Promise<unknown>>();

function forgetDecoded(): void {
  justDecoded.clear();
}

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

  decode<T>(schema: z.ZodType<T>, bytes: Uint8Array): Promise<T> {
    const id = Buffer.from(bytes.subarray(-TAIL_BYTES)).toString('latin1');
    const known = justDecoded.get(id) as Promise<T> | undefined;
    if (known) return known;
    const decoding = this.parse(schema, bytes);
    if (justDecoded.size === 0) setTimeout(forgetDecoded, SHARING_MS).unref();
    justDecoded.set(id, decoding);
    return decoding;
  }

  private async parse<T>(schema: z.ZodType<T>, bytes: Uint8Array): Promise<T> {
    const content = this.envelopes.unwrap(bytes);
    if (typeof content !== 'string') return schema.parse(content);
    return schema.parse(this.envelopes.unwrap(await this.storage.bytes(content)));
  }
}
