import { z } from 'zod';
import { decimal, integer } from './params.ts';

/** Parameters that the robots which make pictures and video share. */

const RESIZE_STRATEGIES = ['fit', 'min_fit', 'fillcrop', 'pad', 'stretch', 'crop'] as const;

export const POSITIONS = [
  'center',
  'top',
  'bottom',
  'left',
  'right',
  'top-left',
  'top-right',
  'bottom-left',
  'bottom-right',
] as const;

const MAX_COORDINATE = 1_000_000;

export function resizeStrategy(): z.ZodType<(typeof RESIZE_STRATEGIES)[number]> {
  return z.enum(RESIZE_STRATEGIES);
}

/** A width or a height, in pixels. */
export function side(): z.ZodType<number> {
  return integer(1, 25_000);
}

/** A shift in pixels, either way. */
export function offset(): z.ZodType<number> {
  return integer(-25_000, 25_000);
}

export function percentage(error: string): z.ZodType<string> {
  const share = z.string().regex(/^\d{1,3}(\.\d+)?%$/, { error });
  return share.meta({ title: 'a share such as "60%"' });
}

/** A corner's place in pixels, or as a percentage of the picture's side. */
function coordinate(): z.ZodType<number | string> {
  const error = `pixels from 0 to ${MAX_COORDINATE}, or a percentage such as "60%"`;
  return z.union([decimal(0, MAX_COORDINATE), percentage(error)], { error });
}

function readJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

export type Corners = Partial<Record<'x1' | 'y1' | 'x2' | 'y2', number | string | null>>;

export function corners(): z.ZodType<Corners> {
  return z.preprocess(
    readJson,
    z
      .strictObject({
        x1: coordinate().nullish().describe("The left edge. By default the picture's."),
        y1: coordinate().nullish().describe("The top edge. By default the picture's."),
        x2: coordinate().nullish().describe("The right edge. By default the picture's."),
        y2: coordinate().nullish().describe("The bottom edge. By default the picture's."),
      })
      .meta({ title: 'an object, or its JSON as text' }),
  );
}
