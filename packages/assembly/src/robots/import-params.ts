import { z } from 'zod';
import { flag, text } from './params.ts';

export function oneOrMore(item: z.ZodType<string>, error: string): z.ZodType<string | string[]> {
  return z.union([item, z.array(item).min(1, error)], error);
}

const RANGE_ERROR = 'a range such as "0-99" or "-100", or an array of them';

/** What every importer takes. */
export const importParams = {
  force_name: oneOrMore(text(), 'a name or an array of them')
    .optional()
    .describe('The name of the file, or of each in turn.'),
  range: oneOrMore(z.string().regex(/^\d{1,15}-\d{0,15}$|^-\d{1,15}$/, RANGE_ERROR), RANGE_ERROR)
    .optional()
    .describe('Only these bytes, each range at its place, with zeros in the gaps.'),
  return_file_stubs: flag()
    .default(false)
    .describe(
      'Whether to leave the bytes at their origin, for later steps to read what they need.',
    ),
  import_on_errors: z
    .array(z.string())
    .default([])
    .describe("Changes nothing: a file whose metadata can't be read is always kept."),
};
