import { hash } from 'node:crypto';
import { once } from 'node:events';
import { get, type IncomingMessage, type ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Contents } from '../files/contents.ts';
import { pour, sendFile, type Headers, type Sendable } from '../files/send-file.ts';
import { pathOf, type Address } from './address.ts';
import { limitedTo } from './caching.ts';
import { Gate, type Admission } from './gate.ts';
import { linkPlaylist } from './playlist.ts';
import type { Result } from './result.ts';
import { proofFor } from './signed-url.ts';

/** One request that has passed the gate. */
export interface Viewer extends Admission {
  address: Address;
  request: IncomingMessage;
  response: ServerResponse;
}

export type Source = 'HIT' | 'MISS';

const MEMORY_BYTES = 64 * 1024 * 1024;
/** Enough for a usual segment. */
const LARGEST_IN_MEMORY = 4 * 1024 * 1024;

/** Turns a result, which all its viewers share, into the reply to one of them. */
@Injectable()
export class Replies {
  /** By storage key. */
  private readonly bodies = new LRUCache<string, Buffer>({
    maxSize: MEMORY_BYTES,
    sizeCalculation: ({ length }) => length + 1024,
  });

  constructor(
    private readonly contents: Contents,
    private readonly gate: Gate,
  ) {}

  /** False, with nothing sent, if its bytes are gone. */
  async sendWhole(viewer: Viewer, result: Result, source: Source): Promise<boolean> {
    const content = this.bodies.get(result.file.storageKey) ?? (await this.read(result, source));
    if (!content) return false;
    const { etag, file, links } = result;
    const reply = { size: file.size, etag, content, headers: headersOf(viewer, result, source) };
    const sent = links ? await this.personalised(viewer, reply, links) : reply;
    await sendFile(viewer.request, viewer.response, sent);
    return true;
  }

  /**
   * Passes on what a worker is writing. False, with nothing sent, if that has ended before its first
   * byte came. If it fails later, the connection is cut, so the viewer can't take a part for the whole.
   */
  async sendGrowing(viewer: Viewer, result: Result, signal: AbortSignal): Promise<boolean> {
    // The address is a worker's word on the bus, not a user's, so it needs no guard.
    const asking = get(result.file.liveUrl ?? '', { signal }).on('error', () => undefined);
    const [reply] = (await once(asking, 'response').catch(() => [])) as [IncomingMessage?];
    if (reply?.statusCode !== 200) {
      reply?.resume();
      return false;
    }
    viewer.response.writeHead(200, headersOf(viewer, result, 'MISS'));
    await pour(reply, viewer.response).catch(() => undefined);
    return true;
  }

  /** Only what is asked for a second time is worth the memory. */
  private async read({ file }: Result, source: Source): Promise<Sendable['content'] | undefined> {
    const found = await this.contents.find(file);
    if (!found || found.size > LARGEST_IN_MEMORY) return found?.content;
    const body = await buffer(found.content());
    if (source === 'HIT') this.bodies.set(file.storageKey, body);
    return body;
  }

  private async personalised(
    { address, wish, proof }: Viewer,
    { content, headers }: Sendable,
    { signForSeconds, isEntry }: NonNullable<Result['links']>,
  ): Promise<Sendable> {
    const playlist = typeof content === 'function' ? await buffer(content()) : content;
    const inherited = isEntry || proof?.expiresAt === Infinity ? undefined : proof?.expiresAt;
    const expiresAt = inherited ?? Date.now() + signForSeconds * 1000;
    const signer = proof?.signer ?? this.gate.ownKeyOf(wish.template);
    const path = proof?.path ?? pathOf(address);
    const body = Buffer.from(
      linkPlaylist(playlist.toString(), wish.query, (query) =>
        signForSeconds > 0 ? proofFor(path, query, signer, expiresAt) : [],
      ),
    );
    // A cache downstream would give a late viewer links that have already begun to expire.
    const hasNewExpiry = signForSeconds > 0 && inherited === undefined;
    return {
      size: body.length,
      etag: `"${hash('md5', body)}"`,
      content: body,
      headers: hasNewExpiry ? limitedTo(headers, 0, 0) : headers,
    };
  }
}

function headersOf({ proof }: Viewer, { headers, madeAt }: Result, source: Source): Headers {
  const now = Date.now();
  const age = Math.max(0, Math.floor((now - madeAt) / 1000));
  // Several times as fast as a spread that adds keys, which counts on a hit.
  if (!proof) return Object.assign({ age: String(age), 'x-cache': source }, headers);
  const secondsLeft = Math.floor((proof.expiresAt - now) / 1000);
  return { ...limitedTo(headers, secondsLeft, age), 'x-cache': source };
}
