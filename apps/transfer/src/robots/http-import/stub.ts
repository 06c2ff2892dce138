import { randomId } from '@millrace/assembly';
import type { OutboundResponse } from '@millrace/egress';
import { stubOf, versionOf, type Remotes, type Stub } from '@millrace/remote';
import { LRUCache } from 'lru-cache';
import type { Download } from './download.ts';

export interface Found {
  /** Without a stub, its body is the file. */
  response: OutboundResponse;
  stub?: Stub;
}

const NO_SUCH_RANGE = 416;
const REMEMBERED_FILES = 10_000;

/** A file with neither ETag nor Last-Modified may change unnoticed, so it is new every minute. */
const assumedVersions = new LRUCache<string, string>({
  max: REMEMBERED_FILES,
  ttl: 60_000,
  memoMethod: randomId,
});

/** Where a GET would start the whole download again, and a HEAD tells whether that is needed. */
const placesWithoutRanges = new LRUCache<string, true>({ max: REMEMBERED_FILES });

/** A file of unknown length can't be a stub, nor can one that would have to be downloaded and won't fit. */
export async function findStub(
  download: Download,
  remotes: Remotes,
  maxBytes: number,
): Promise<Found> {
  const { url, options } = download;
  const place = JSON.stringify([url.href, options.headers]);
  const stubFrom = (response: OutboundResponse, size: number, hasRanges: boolean): Stub => {
    const version = versionOf(response);
    const remote = { url: url.href, headers: options.headers, version, hasRanges };
    return stubOf([place, version ?? assumedVersions.memo(place)], size, remote);
  };
  const wholeFrom = (response: OutboundResponse): Found => {
    const size = Number(response.headers['content-length']);
    const fits = response.status === 200 && size > 0 && size <= maxBytes && remotes.canHold(size);
    return { response, stub: fits ? stubFrom(response, size, false) : undefined };
  };

  const head = placesWithoutRanges.has(place) ? await download.head() : undefined;
  const known = head && wholeFrom(head);
  if (known?.stub) return known;

  const response = await download.open('0-0', NO_SUCH_RANGE);
  if (response.status === 200) {
    const found = wholeFrom(response);
    if (found.stub) remotes.adopt(found.stub, response.body);
    placesWithoutRanges.set(place, true);
    return found;
  }
  // Reading its one byte keeps the connection for the blocks.
  if (response.headers['content-length'] === '1') response.body.resume();
  else response.body.destroy();
  const size = Number(/^bytes 0-0\/(\d+)$/.exec(String(response.headers['content-range']))?.[1]);
  if (size > 0) return { response, stub: stubFrom(response, size, true) };
  return { response: await download.open() };
}
