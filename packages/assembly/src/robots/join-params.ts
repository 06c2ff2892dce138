import { z } from 'zod';
import { HOUR_SECONDS } from './durations.ts';
import { decimal } from './params.ts';

/** Parameters of the robots that make one file of several. */

export function fadeSeconds(): z.ZodType<number> {
  return decimal(0, HOUR_SECONDS);
}

export const sortParams = {
  sort_by: z
    .enum(['basename', 'import_order', 'auto'])
    .default('basename')
    .describe(
      'The order of files that no numbered role orders: by name, or as they came. `auto` takes imports as they came and uploads by name.',
    ),
};

export const transitionParams = {
  transition: z
    .enum(['none', 'crossfade', 'fade_to_black'])
    .default('none')
    .describe(
      'How one input gives way to the next. `crossfade` overlaps the two, which shortens the result. `fade_to_black` spends half of its time on each.',
    ),
  transition_duration: fadeSeconds()
    .default(1)
    .describe('The seconds that a transition takes. It takes no more than half of an input.'),
};

export type SortOrder = z.output<typeof sortParams.sort_by>;
export type TransitionParams = z.output<z.ZodObject<typeof transitionParams>>;
