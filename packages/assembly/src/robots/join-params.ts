import { z } from 'zod';
import { decimal } from './params.ts';

/** Parameters of the robots that make one file of several. */

const MAX_FADE_SECONDS = 3600;

export function fadeSeconds(): z.ZodType<number> {
  return decimal(0, MAX_FADE_SECONDS);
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
    .describe('How one input gives way to the next. A crossfade shortens the result.'),
  transition_duration: fadeSeconds()
    .default(1)
    .describe('The seconds that a transition takes. It takes no more than half of an input.'),
};

export type SortOrder = z.output<typeof sortParams.sort_by>;
export type TransitionParams = z.output<z.ZodObject<typeof transitionParams>>;
