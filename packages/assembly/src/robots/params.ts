import { z } from 'zod';

/**
 * Building blocks of robots' parameters. Form fields and variables turn numbers and booleans into
 * text, so these read text too. A schema's error message is the phrase that follows "expected".
 */

function readNumber(value: unknown): unknown {
  return typeof value === 'string' && /^\s*[+-]?\d+(\.\d+)?\s*$/.test(value)
    ? Number(value)
    : value;
}

export function integer(min: number, max: number): z.ZodType<number> {
  const error = `an integer from ${min} to ${max}`;
  return z.preprocess(readNumber, z.int({ error }).min(min, { error }).max(max, { error }));
}

export function decimal(min: number, max: number): z.ZodType<number> {
  const error = `a number from ${min} to ${max}`;
  return z.preprocess(readNumber, z.number({ error }).min(min, { error }).max(max, { error }));
}

const FLAG_SPELLINGS = new Map<unknown, boolean>([
  ['true', true],
  ['false', false],
  ['1', true],
  ['0', false],
  [1, true],
  [0, false],
]);

export function flag(): z.ZodType<boolean> {
  return z.preprocess((value) => FLAG_SPELLINGS.get(value) ?? value, z.boolean());
}

/** Text that a whole `${...}` may have given as a number, such as a name made of an id. */
export function text(): z.ZodType<string> {
  return z.preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string());
}

export function hexColor(): z.ZodType<string> {
  const error = 'a colour as #rrggbb or #rrggbbaa';
  return z.string({ error }).regex(/^#?[0-9a-f]{6}([0-9a-f]{2})?$/i, { error });
}
