import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { importParams } from './import-params.ts';
import { credentialsName, flag, integer, oneOrMore, text } from './params.ts';

const URL_ERROR = 'a URL or an array of them';
const HEADERS_ERROR = 'an array of "Name: value" or of objects, or the JSON of an object';
const headerMap = z.record(z.string(), text());

export const httpImport = defineRobot({
  name: '/http/import',
  summary: 'Downloads files from HTTP and HTTPS URLs.',
  service: 'transfer',
  takes: 'none',
  params: z
    .object({
      url: oneOrMore(z.string(), URL_ERROR)
        .optional()
        .describe(
          'What to download. It or `path` is required. `user:password@` becomes Basic authentication.',
        ),
      path: oneOrMore(z.string(), URL_ERROR).optional().describe('Another name for `url`.'),
      url_delimiter: z.string().min(1).default('|').describe('Splits a `url` string into several.'),
      headers: z
        .union([z.string(), headerMap, z.array(z.union([z.string(), headerMap]))], HEADERS_ERROR)
        .meta({ title: HEADERS_ERROR })
        .default([])
        .describe('Sent with each request, but not after a redirect to another origin.'),
      credentials: credentialsName().describe('Stored `headers`.'),
      ...importParams,
      max_file_size: integer(1, Number.MAX_SAFE_INTEGER)
        .optional()
        .describe('The most bytes that a file may have, checked before and during the download.'),
      fail_fast: flag().default(false).describe('Whether to fail at once on a passing fault.'),
    })
    .refine(({ url, path }) => (url ?? path) !== undefined, { path: ['url'], error: URL_ERROR }),
  secrets: ['headers'],
  steering: ['path', 'url_delimiter', 'headers'],
  validationError: 'HTTP_IMPORT_VALIDATION',
});
