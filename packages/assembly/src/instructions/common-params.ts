import { z } from 'zod';
import { flag } from '../robots/params.ts';
import { useSchema } from './use.ts';

const phaseSchema = z.enum(['meta', 'execute', 'import']);

/** They steer the planner, so their `${...}` is filled in once, when the assembly starts. */
export const controlsSchema = z.object({
  result: flag().optional(),
  queue: z.enum(['batch', 'live']).default('live'),
  force_accept: flag().default(false),
  ignore_errors: z
    .union([flag(), z.array(phaseSchema)], 'true, false or an array of "meta", "execute", "import"')
    .default(false),
});
export type Controls = z.output<typeof controlsSchema>;

/** They are read as written, never interpolated. */
export const structureSchema = z.object({
  use: useSchema.optional(),
  interpolate: z
    .union([flag(), z.record(z.string(), flag())], 'true, false or an object of them')
    .default(true),
});

/** They say what goes with each output, and are filled in for each job. */
export const outputParamsSchema = z.object({
  user_meta: z.record(z.string(), z.unknown()).optional(),
  output_meta: z
    .union(
      [flag(), z.array(z.string()), z.record(z.string(), flag())],
      'true, false, or an array or object of metadata keys',
    )
    .optional(),
});

/** There is one ffmpeg and one image library, so these are accepted and choose nothing. */
const STACKS = ['ffmpeg_stack', 'imagemagick_stack'];

export const COMMON_PARAMS = [
  'robot',
  ...[controlsSchema, structureSchema, outputParamsSchema].flatMap(({ shape }) =>
    Object.keys(shape),
  ),
  ...STACKS,
];
