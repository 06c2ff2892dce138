import { text } from './params.ts';

/** What every store takes. */
export const storeParams = {
  path: text()
    .optional()
    .describe('Where to put the file. By default `${unique_prefix}/${file.url_name}`.'),
};
