import colorNames from 'color-name';
import { z } from 'zod';
import { decimal, integer } from './params.ts';

/** Parameters that the robots which make pictures and video share. */

export const RESIZE_STRATEGIES = ['fit', 'min_fit', 'fillcrop', 'pad', 'stretch', 'crop'] as const;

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

/** A corner's place in pixels, or as a percentage of the picture's side. */
function coordinate(): z.ZodType<number | string> {
  const error = `pixels from 0 to ${MAX_COORDINATE}, or a percentage such as "60%"`;
  return z.union([decimal(0, MAX_COORDINATE), z.string().regex(/^\d{1,3}(\.\d+)?%$/, { error })], {
    error,
  });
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
    z.strictObject({
      x1: coordinate().nullish().describe('The left edge. By default that of the picture.'),
      y1: coordinate().nullish().describe('The top edge. By default that of the picture.'),
      x2: coordinate().nullish().describe('The right edge. By default that of the picture.'),
      y2: coordinate().nullish().describe('The bottom edge. By default that of the picture.'),
    }),
  );
}

const NAMED_COLORS = new Map<string, readonly number[]>([
  ...Object.entries(colorNames),
  ['none', [0, 0, 0, 0]],
  ['transparent', [0, 0, 0, 0]],
  ['opaque', [0, 0, 0]],
]);

function readColor(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const written = value.replace(/\s/g, '').toLowerCase();
  const numbers = /^(?:rgb\()?(\d{1,3}),(\d{1,3}),(\d{1,3})\)?$/
    .exec(written)
    ?.slice(1)
    .map(Number);
  const channels = NAMED_COLORS.get(written) ?? numbers;
  if (channels) return `#${channels.map((level) => level.toString(16).padStart(2, '0')).join('')}`;
  const digits = written.replace(/^#/, '');
  return `#${digits.length <= 4 ? digits.replace(/./g, '$&$&') : digits}`;
}

/** Any way to write a colour, read as `#rrggbb` or `#rrggbbaa`. */
export function color(): z.ZodType<string> {
  const error = 'a colour such as "#ff8800", "#f80", "orange", "255,136,0" or "none"';
  return z.preprocess(
    readColor,
    z.string({ error }).regex(/^#[\da-f]{6}([\da-f]{2})?$/, { error }),
  );
}
