import { integer } from '@millrace/assembly';
import { z } from 'zod';
import { parseTime } from '../auth/signature.ts';

const TIME_ERROR = 'a UTC time such as "2030-01-31 12:00:00"';

/** A time as epoch milliseconds. One given to the second or the day stands for `edge` of that span. */
function time(edge: 'start' | 'end'): z.ZodType<number | undefined> {
  const read = (text: string): number => {
    if (text === 'NOW()') return Date.now();
    const isDay = !text.includes(':');
    const start = parseTime(isDay ? `${text} 00:00:00` : text);
    const spanMs = isDay ? 86_400_000 : text.includes('.') ? 1 : 1000;
    return edge === 'start' ? start : start + spanMs - 1;
  };
  return z
    .string(TIME_ERROR)
    .transform((text) => (text === '' ? undefined : read(text)))
    .refine((parsed) => !Number.isNaN(parsed), TIME_ERROR)
    .optional();
}

const words = z.union([z.string(), z.array(z.string())], 'a word or an array of them').optional();

export const listingSchema = z.object({
  // Go's client sends 0 for a number that its caller left out.
  page: integer(0, 1e9).default(1).describe('Counts from 1.'),
  pagesize: integer(0, 5000).default(50),
  fromdate: time('start').describe('Created at or after this UTC time, as `Y-m-d H:i:s`.'),
  todate: time('end').describe('Created at or before this UTC time.'),
  keywords: words.describe('Each must occur, in any case.'),
  keyword: words.describe('Another name for `keywords`.'),
});
export type Listing = z.output<typeof listingSchema>;

export interface Page<Item> {
  items: Item[];
  /** Over all pages. */
  count: number;
}

export function windowOf({ page, pagesize }: Listing): { skip: number; size: number } {
  const size = pagesize || 50;
  return { skip: (Math.max(1, page) - 1) * size, size };
}

export function pageOf<Item>(all: readonly Item[], listing: Listing): Page<Item> {
  const { skip, size } = windowOf(listing);
  return { items: all.slice(skip, skip + size), count: all.length };
}

/** The test of the dates and keywords, or null where there are none. `text` is in lowercase. */
export function filterOf(listing: Listing): ((createdAt: number, text: string) => boolean) | null {
  const { fromdate = -Infinity, todate = Infinity, keywords = [], keyword = [] } = listing;
  const wanted = [keywords, keyword].flat().map((word) => word.toLowerCase());
  if (wanted.length === 0 && fromdate === -Infinity && todate === Infinity) return null;
  return (createdAt, text) =>
    createdAt >= fromdate && createdAt <= todate && wanted.every((word) => text.includes(word));
}
