import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { PrivateServer, type Offer } from '@millrace/remote';

/** Gives bytes that are still to be made a loopback URL, which answers once. */
export type Feed = (content: AsyncIterable<Uint8Array>) => Promise<string>;

const server = new PrivateServer('127.0.0.1');

/**
 * Lets ffmpeg read several streams, each at its own pace, where its standard input would carry only
 * one. It would take a stream that fails for one that has ended, so that error aborts `signal`.
 */
export async function withFeeds<T>(
  outer: AbortSignal,
  use: (feed: Feed, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const failure = new AbortController();
  async function* watched(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield* content;
    } catch (error) {
      failure.abort(error);
      throw error;
    }
  }

  const offers: Offer[] = [];
  const transfers: { response: ServerResponse; ended: Promise<unknown> }[] = [];
  const feed: Feed = async (content) => {
    const offer = await server.offer((_, response) => {
      offer.withdraw();
      // ffmpeg hangs up as soon as it has all that it needs.
      const ended = pipeline(watched(content), response).catch(() => undefined);
      transfers.push({ response, ended });
    });
    offers.push(offer);
    return offer.url;
  };
  try {
    return await use(feed, AbortSignal.any([outer, failure.signal]));
  } finally {
    for (const offer of offers) offer.withdraw();
    for (const { response } of transfers) response.destroy();
    // Decoders must have ended before the job's scratch files go.
    await Promise.all(transfers.map(({ ended }) => ended));
  }
}
