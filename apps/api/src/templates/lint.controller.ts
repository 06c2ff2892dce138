import {
  errorCodeSchema,
  mergeParams,
  metaSchema,
  readInstructions,
  stepNodeSchema,
} from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { z } from 'zod';
import { Orders } from '../assemblies/orders.ts';
import { Management } from '../auth/management.ts';
import type { Done } from '../http/done.ts';

export const lintParamsSchema = z.object({
  instructions: metaSchema.describe("An assembly's params, or a template's content."),
});

export const lintSchema = z.object({
  problems: z.array(
    z.object({
      code: errorCodeSchema.nullable().describe('Null for a warning.'),
      path: z.array(z.union([z.string(), z.int()])).describe('The keys that lead to it.'),
      message: z.string(),
      suggestion: z.string().optional(),
    }),
  ),
  steps: z.array(stepNodeSchema).describe('Those that could be read.'),
  needs_signature: z.boolean().describe('Whether a key alone would not do to run them.'),
});

@Controller('instructions/lint')
export class LintController {
  constructor(
    private readonly management: Management,
    private readonly orders: Orders,
    private readonly settings: Settings,
  ) {}

  @Post()
  @HttpCode(200)
  async lint(@Req() request: Request): Promise<Done & z.infer<typeof lintSchema>> {
    // Problems may quote a template.
    const caller = await this.management.admit(request, 'templates:read');
    const { instructions } = caller.read(lintParamsSchema);
    const template = await this.orders.templateNamedIn(instructions, caller.workspace);
    const { problems, steps } = readInstructions(
      template ? mergeParams(template.content, instructions) : instructions,
      this.settings.limits,
    );
    return {
      ok: 'INSTRUCTIONS_LINTED',
      message: 'The instructions were checked.',
      problems: problems.map((problem) => ({
        ...problem,
        path: problem.path.map((key) => (typeof key === 'number' ? key : String(key))),
      })),
      steps: steps.map(({ name, robot, use }) => ({
        name,
        robot: robot.name,
        use: [...new Set(use.entries.map(({ step }) => step))],
      })),
      needs_signature:
        (await this.orders.needForProof(caller.key, instructions, template)) !== null,
    };
  }
}
