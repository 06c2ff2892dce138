import { CONDITION_TYPES, findFault } from '@millrace/conditions';
import { findSyntaxErrors, hasVariables, isExpression } from '@millrace/variables';
import { z } from 'zod';
import { declineParams } from './decline-params.ts';
import { defineRobot } from './definition.ts';

const FORMS = 'a list of [value, operator, value] conditions, or JavaScript inside one ${...}';

/** Text around a `${...}`, as in `${file.size} > 5`, would make a string that is always true. */
function checkScript(script: string, context: z.RefinementCtx): void {
  // A syntax error has a better report of its own, as in any other parameter.
  if (script === '' || isExpression(script) || findSyntaxErrors(script).length > 0) return;
  context.addIssue({ code: 'custom', message: FORMS });
}

function checkList(list: unknown[], context: z.RefinementCtx): void {
  for (const [index, condition] of list.entries()) {
    const fault = findFault(condition, hasVariables);
    if (!fault) continue;
    context.addIssue({
      code: 'custom',
      path: [index, ...fault.path],
      message: fault.expected,
      params: fault.kind === 'operator' ? { code: 'FILE_FILTER_INVALID_OPERATOR' } : {},
    });
    // A pattern may have been refused for the time that it took, so don't try more of them.
    if (fault.kind === 'pattern') return;
  }
}

const conditions = z
  .union([z.string().trim(), z.array(z.unknown())], { error: FORMS })
  .superRefine((value, context) => {
    if (typeof value === 'string') checkScript(value, context);
    else checkList(value, context);
  })
  .meta({ title: 'a list of conditions, or JavaScript' })
  .default([]);

export const fileFilter = defineRobot({
  name: '/file/filter',
  summary: 'Passes on the files that meet your conditions.',
  service: 'filter',
  takes: 'one',
  params: z.object({
    accepts: conditions.describe(
      'What a file must match to pass: `[value, operator, value]` conditions, or one `${...}`. Empty accepts all.',
    ),
    declines: conditions.describe('What an accepted file must not match. Empty declines none.'),
    condition_type: z
      .enum(CONDITION_TYPES)
      .default('or')
      .describe(
        'Whether a list matches when any of its conditions holds, or only when all do. It applies to both lists.',
      ),
    ...declineParams,
  }),
  deferred: ['accepts', 'declines'],
  validationError: 'FILE_FILTER_VALIDATION',
});
