import type { OutboundResponse } from '@millrace/egress';

export type RangeResponse = Pick<OutboundResponse, 'status' | 'headers' | 'body'>;

/** One remote file. */
export interface RangeSource {
  open(range?: string): Promise<RangeResponse>;
  read(response: RangeResponse): AsyncIterable<Buffer>;
}

const ZEROS = Buffer.alloc(64 * 1024);
const PARTIAL = 206;

/** Ranges from the start in their order, then those from the end. */
export function inOrder(ranges: readonly string[]): string[] {
  const rank = (range: string): number =>
    range.startsWith('-') ? Number.MAX_SAFE_INTEGER + Number(range) : parseInt(range, 10);
  return ranges.toSorted((a, b) => rank(a) - rank(b));
}

/**
 * Each range at its place in the file, with zeros between. `first` is the reply to the first range;
 * a server that ignores ranges sends the whole file in it.
 */
export async function* sparseContent(
  source: RangeSource,
  first: RangeResponse,
  later: readonly string[],
): AsyncIterable<Buffer> {
  let written = 0;
  for (const range of [undefined, ...later]) {
    const response = range === undefined ? first : await source.open(range);
    try {
      let position = startOf(response);
      for (; written < position; written += Math.min(ZEROS.length, position - written)) {
        yield ZEROS.subarray(0, position - written);
      }
      for await (const chunk of source.read(response)) {
        const fresh = chunk.subarray(Math.min(chunk.length, written - position));
        position += chunk.length;
        written += fresh.length;
        yield fresh;
      }
    } finally {
      response.body.destroy();
    }
    if (response.status !== PARTIAL) return;
  }
}

function startOf({ status, headers }: RangeResponse): number {
  if (status !== PARTIAL) return 0;
  return Number(/^bytes (\d+)-/.exec(String(headers['content-range']))?.[1] ?? 0);
}
