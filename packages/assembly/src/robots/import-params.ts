import { z } from 'zod';
import { flag, oneOrMore, text } from './params.ts';

const RANGE_ERROR = 'a range such as "0-99" or "-100", or an array of them';

/** What every importer takes. */
export const importParams = {
  force_name: oneOrMore(text(), 'a name or an array of them')
    .optional()
    .describe("The name of the file, or of each in turn. By default the origin's."),
  range: oneOrMore(z.string().regex(/^\d{1,15}-\d{0,15}$|^-\d{1,15}$/, RANGE_ERROR), RANGE_ERROR)
    .meta({ title: RANGE_ERROR })
    .optional()
    .describe('Only these bytes, each range at its place, with zeros in the gaps.'),
  return_file_stubs: flag()
    .default(false)
    .describe(
      'Whether to pass on stubs: the bytes stay at their origin, and later steps read what they need.',
    ),
  import_on_errors: z
    .array(z.string())
    .default([])
    .describe("Changes nothing: a file whose metadata can't be read is always kept."),
};
