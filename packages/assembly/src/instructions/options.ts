import { hasVariables } from '@millrace/variables';
import { z } from 'zod';
import type { ErrorCode } from '../errors.ts';
import { NOTIFICATION_OMISSIONS } from '../notification.ts';
import { isObject, withoutAbsent, type JsonObject } from '../objects.ts';
import { flag, integer } from '../robots/params.ts';
import { isHttpUrl } from '../urls.ts';
import type { Problem } from './problem.ts';
import { check, under } from './schema-problems.ts';

function httpUrl(code: ErrorCode, isFit: (text: string) => boolean): z.ZodType<string | undefined> {
  // Forms and old templates leave a URL empty to mean none.
  return z
    .string('an http or https URL')
    .refine((text) => text === '' || isFit(text), {
      error: 'an http or https URL',
      params: { code },
    })
    .transform((text) => text || undefined)
    .optional();
}

/** What `params` holds besides `auth`, `steps` and `fields`. */
export const optionsSchema = z.object({
  notify_url: httpUrl(
    'ASSEMBLY_INVALID_NOTIFY_URL',
    (text) => isHttpUrl(text) || hasVariables(text),
  ).describe('Gets a signed POST of the status when the assembly has ended.'),
  notification_payload: z
    .array(z.enum(NOTIFICATION_OMISSIONS))
    .default([])
    .describe('What to leave out of that POST.'),
  redirect_url: httpUrl('INVALID_PARAMS_FIELD', isHttpUrl).describe(
    "Where a plain form's browser is sent, with `assembly_id` and `assembly_url` in the query.",
  ),
  quiet: flag().default(false).describe('Shrinks the reply to `ok` and `assembly_id`.'),
  allow_steps_override: flag()
    .default(true)
    .describe('In a template: whether a request may bring `steps` of its own.'),
});
export type Options = z.output<typeof optionsSchema>;

const count = (): z.ZodOptional<z.ZodType<number>> =>
  integer(0, Number.MAX_SAFE_INTEGER).optional();

/** The limits in `auth`, of a request or a template. */
export const authLimitsSchema = z.object({
  max_size: count().describe('The most bytes that one uploaded file may have.'),
  max_number_of_files: count().describe('The most files that may be uploaded and imported.'),
  referer: z
    .string()
    .optional()
    .describe('A regular expression that the Referer header must match.'),
});
export type AuthLimits = z.output<typeof authLimitsSchema>;

export function readOptions(params: JsonObject): { options: Options; problems: Problem[] } {
  const { value, problems } = check(optionsSchema, withoutAbsent(params), 'INVALID_PARAMS_FIELD');
  return { options: value ?? optionsSchema.parse({}), problems };
}

export function readAuthLimits({ auth }: JsonObject): { limits: AuthLimits; problems: Problem[] } {
  const given = withoutAbsent(isObject(auth) ? auth : {});
  const { value, problems } = check(authLimitsSchema, given, 'INVALID_PARAMS_FIELD');
  return { limits: value ?? {}, problems: under(['auth'], problems) };
}
