import {
  AssemblyError,
  flag,
  optionsSchema,
  randomId,
  type History,
  type Notified,
} from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { Controller, HttpCode, Param, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { z } from 'zod';
import { Management } from '../auth/management.ts';
import type { Done } from '../http/done.ts';
import { Histories } from './histories.ts';
import { settlesWithin } from './progress.ts';

export const notificationParamsSchema = z.object({
  notify_url: optionsSchema.shape.notify_url.describe('For this delivery only.'),
  wait: flag().default(true).describe('Whether to answer only after the first attempt.'),
});

/** On top of the receiver's own time, for the notification to wait in its queue. */
const QUEUE_ALLOWANCE_MS = 10_000;

@Controller('assembly_notifications')
export class NotificationsController {
  constructor(
    private readonly management: Management,
    private readonly histories: Histories,
    private readonly bus: Bus,
    private readonly settings: Settings,
  ) {}

  @Post(':id/replay')
  @HttpCode(200)
  async replay(
    @Req() request: Request,
    @Param('id') assemblyId: string,
  ): Promise<Done & { success: true; notification_id: string }> {
    const caller = await this.management.admit(request, 'assembly_notifications:write');
    const { notify_url: url, wait } = caller.read(notificationParamsSchema);
    const { opened, ended } = await this.histories.get(assemblyId, caller.workspace);
    if (!ended) throw new AssemblyError('ASSEMBLY_NOT_FINISHED', 'The assembly has not ended yet.');
    if (!url && !opened?.notify) {
      throw new AssemblyError(
        'ASSEMBLY_NO_NOTIFY_URL',
        'The assembly has no notify_url, and the request names none.',
      );
    }

    const id = randomId();
    const attemptIn = ({ notifications }: History): Notified | undefined =>
      notifications.find(({ notificationId }) => notificationId === id);
    const follower = this.histories.follow(assemblyId);
    try {
      await this.bus.jobs.notify({ id, assemblyId, url });
      if (wait)
        await settlesWithin(
          follower.until(attemptIn),
          this.settings.notifyTimeoutMs + QUEUE_ALLOWANCE_MS,
        );
    } finally {
      follower.close();
    }
    const attempt = wait ? attemptIn(follower.history) : undefined;
    if (attempt?.error) {
      const outlook = attempt.retryAt === null ? '' : ' It will be tried again.';
      throw new AssemblyError('ASSEMBLY_NOTIFICATION_NOT_REPLAYED', attempt.error + outlook);
    }
    const [ok, message] = attempt
      ? ['ASSEMBLY_NOTIFICATION_REPLAYED', 'The notification was delivered.']
      : ['ASSEMBLY_NOTIFICATION_REPLAYING', 'The notification is on its way.'];
    return { ok, message, success: true, notification_id: id };
  }
}
