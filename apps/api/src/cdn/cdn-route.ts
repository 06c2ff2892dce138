import type { IncomingMessage, ServerResponse } from 'node:http';
import { AssemblyError } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { metrics } from '@millrace/telemetry';
import { Injectable } from '@nestjs/common';
import { answerPreflight } from '../http/cors.ts';
import { cdnPartOf, readAddress } from './address.ts';
import type { Flight } from './flight.ts';
import { Flights } from './flights.ts';
import { Gate } from './gate.ts';
import { Refusals } from './refusals.ts';
import { Replies, type Viewer } from './replies.ts';
import { ResultCache } from './result-cache.ts';
import { keyOf, type Result } from './result.ts';

/** It stands in front of Express, whose routing costs several times as much as a whole hit. */
@Injectable()
export class CdnRoute {
  constructor(
    private readonly gate: Gate,
    private readonly cache: ResultCache,
    private readonly flights: Flights,
    private readonly replies: Replies,
    private readonly refusals: Refusals,
    private readonly settings: Settings,
  ) {}

  /** False if the request is for another route. */
  take(request: IncomingMessage, response: ServerResponse): boolean {
    const part = cdnPartOf(request.url ?? '', request.headers.host ?? '', this.settings.cdnDomain);
    if (part === null) return false;
    if (answerPreflight(request, response)) return true;
    this.answer(part, request, response).catch((error: unknown) => {
      metrics.cdnRequests.inc({ result: response.closed ? 'aborted' : 'error' });
      this.refusals.send(request, response, error);
    });
    return true;
  }

  private async answer(
    part: string,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      throw new AssemblyError('SERVER_404', 'The CDN route answers only GET and HEAD.');
    }
    const address = readAddress(part);
    const { wish, proof } = await this.gate.admit(address, request.headers.referer);
    const viewer = { wish, proof, address, request, response };
    const key = keyOf(wish);
    const cached = await this.sendCached(viewer, key);
    const result = cached ?? (await this.sendFresh(viewer, key));
    metrics.cdnRequests.inc({ result: cached ? 'hit' : 'miss' });
    if (result?.prefetch && response.writableEnded)
      await this.flights.prefetch(result, wish, request);
  }

  private async sendCached(viewer: Viewer, key: string): Promise<Result | undefined> {
    const { cache } = this;
    // A flight may end while storage is being asked.
    const result =
      cache.peek(key) ??
      (this.flights.has(key) ? undefined : ((await cache.load(key)) ?? cache.peek(key)));
    if (!result) return undefined;
    try {
      if (await this.replies.sendWhole(viewer, result, 'HIT')) return result;
    } catch (error) {
      // Most likely it is a stub whose file has changed.
      await cache.drop(key);
      if (viewer.response.headersSent) throw error;
    }
    return undefined;
  }

  /** Undefined if the viewer has left. */
  private async sendFresh(viewer: Viewer, key: string): Promise<Result | undefined> {
    const { wish, request, response } = viewer;
    if (response.closed) return undefined;
    const leaving = new AbortController();
    response.once('close', () => {
      if (!response.writableEnded) leaving.abort();
    });
    const flight = this.flights.join(key, wish, request);
    return flight.attend(() => this.follow(viewer, flight, leaving.signal));
  }

  private async follow(viewer: Viewer, flight: Flight, signal: AbortSignal): Promise<Result> {
    const mayStream = takesStream(viewer.request);
    for (let tried: Result | undefined; ;) {
      const result = await flight.next((growing) => mayStream && growing !== tried, signal);
      if (!result.file.liveUrl) {
        if (await this.replies.sendWhole(viewer, result, 'MISS')) return result;
        throw new Error('The file that a serve step picked is not in storage.');
      }
      if (await this.replies.sendGrowing(viewer, result, signal)) {
        if (viewer.response.writableEnded) flight.letFinish();
        return result;
      }
      tried = result;
    }
  }
}

/** The others need the file's length or hash. HTTP/1.0 can't tell a broken reply from a whole one. */
function takesStream({ method, httpVersion, headers }: IncomingMessage): boolean {
  const wantsAll = (headers.range ?? 'bytes=0-') === 'bytes=0-' && !headers['if-none-match'];
  return method === 'GET' && httpVersion !== '1.0' && wantsAll;
}
