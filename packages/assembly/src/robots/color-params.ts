import colorNames from 'color-name';
import { z } from 'zod';
import { matching } from './params.ts';

const HEX_COLOR = /^#?[\da-f]{6}([\da-f]{2})?$/i;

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
  const hex = z.string({ error }).refine((value) => HEX_COLOR.test(value), { error });
  return z.preprocess(readColor, hex).meta({ title: 'a colour' });
}

/** Unlike `color`, it is kept as written. */
export function hexColor(): z.ZodType<string> {
  return matching(HEX_COLOR, 'a colour as #rrggbb or #rrggbbaa').meta({ title: 'a hex colour' });
}
