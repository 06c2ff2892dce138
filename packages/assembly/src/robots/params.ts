import { z } from 'zod';

/**
 * Building blocks of robots' parameters. Form fields and variables turn numbers and booleans into
 * text, so these read text too. A schema's error message is the phrase that follows "expected",
 * and its `title` is what the reference says of its values, where its type alone says too little.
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

function readText(value: unknown): unknown {
  return typeof value === 'number' ? String(value) : value;
}

/** Text that a whole `${...}` may have given as a number, such as a name made of an id. */
export function text(): z.ZodType<string> {
  return z.preprocess(readText, z.string());
}

/**
 * Text of one form, which `error` puts into words. The pattern stays out of the JSON Schema, which
 * has no place for its flags.
 */
export function matching(pattern: RegExp, error: string): z.ZodType<string> {
  const form = z.string({ error }).refine((value) => pattern.test(value), { error });
  return z.preprocess(readText, form).meta({ title: error });
}

export function oneOrMore(item: z.ZodType<string>, error: string): z.ZodType<string | string[]> {
  return z.union([item, z.array(item).min(1, error)], error);
}

/** A variable that is absent leaves its entry without a value. */
export const textEntry = z.union([text(), z.boolean()], 'text').nullish();

/** Empty text, as a form leaves it, stands for none. */
export function imageUrl(): z.ZodType<string> {
  return matching(/^(https?:\/\/\S.*)?$/i, 'an http or https URL');
}

export function fontName(error: string): z.ZodType<string> {
  return matching(/^[\p{L}\p{N}][\p{L}\p{N} ._-]{0,99}$/u, error);
}

export function credentialsName(): z.ZodOptional<z.ZodType<string>> {
  return text().meta({ title: 'the name of template credentials' }).optional();
}
