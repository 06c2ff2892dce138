import { AssemblyError, ROBOT_SERVICES } from '@millrace/assembly';
import { Bus, NOTIFIER } from '@millrace/bus';
import { Controller, Get, Header, Param, Req } from '@nestjs/common';
import type { Request } from 'express';
import { z } from 'zod';
import { Management } from '../auth/management.ts';
import type { Done } from '../http/done.ts';
import { figuresSchema, Usage } from './usage.ts';

export const billSchema = z.object({
  invoice_id: z.null(),
  month: z.string(),
  plan: z.object({ name: z.string(), price_per_month: z.literal(0) }),
  currency: z.string(),
  total: z.literal(0),
  usage: figuresSchema,
});

export const queuesSchema = z.record(
  z.string().describe('A service, with `-batch` for its second queue.'),
  z.object({
    wait: z.number().describe('Seconds that the oldest job has waited to be taken.'),
    depth: z.int().optional().describe('Jobs that wait. Only for authenticated callers.'),
  }),
);

const QUEUES = [
  ...ROBOT_SERVICES.flatMap((service) => [
    { name: service, service, queue: 'live' } as const,
    { name: `${service}-batch`, service, queue: 'batch' } as const,
  ]),
  { name: NOTIFIER, service: NOTIFIER, queue: 'live' } as const,
];

@Controller()
export class ReportsController {
  constructor(
    private readonly management: Management,
    private readonly usage: Usage,
    private readonly bus: Bus,
  ) {}

  @Get('bill/:month')
  async bill(
    @Req() request: Request,
    @Param('month') month: string,
  ): Promise<Done & z.infer<typeof billSchema>> {
    const { workspace } = await this.management.admit(request, 'billing:read');
    if (!/^\d{4}-(0[1-9]|1[0-2])$/.test(month)) {
      throw new AssemblyError('INVALID_INPUT_ERROR', 'The month must be written as YYYY-MM.');
    }
    return {
      ok: 'BILL_FOUND',
      message: 'Millrace charges nothing. These are the figures of your use.',
      invoice_id: null,
      month,
      plan: { name: 'self-hosted', price_per_month: 0 },
      currency: 'USD',
      total: 0,
      usage: await this.usage.of(workspace, month),
    };
  }

  /** Public, as a status page is: a form may want to tell its users how long they will wait. */
  @Get('queues')
  @Header('Cache-Control', 'no-store')
  async queues(@Req() request: Request): Promise<Done & { queues: z.infer<typeof queuesSchema> }> {
    const isKnown = (await this.management.workspaceOf(request, 'queues:read')) !== null;
    const entries = QUEUES.map(async ({ name, service, queue }) => {
      const { waitMs, depth } = await this.bus.jobs.backlog(service, queue);
      return [name, { wait: waitMs / 1000, depth: isKnown ? depth : undefined }] as const;
    });
    return {
      ok: 'QUEUES_FOUND',
      message: 'The queues were found.',
      queues: Object.fromEntries(await Promise.all(entries)),
    };
  }
}
