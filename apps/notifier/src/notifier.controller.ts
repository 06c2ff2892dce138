import type { Notification } from '@millrace/assembly';
import { Bus, Delivery, OnDelivered, OnExhausted, trackHistory } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { describeSpan, failSpan, Logger, metrics } from '@millrace/telemetry';
import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { pauseAfter } from './schedule.ts';
import { Sender } from './sender.ts';

/** A slow receiver can hold only this many of the service's slots. */
const REQUESTS_PER_ORIGIN = 16;
const BUSY_PAUSE_MS = 500;

/** The log counts the attempts and the bus holds the pauses, so both outlive this process. */
@Controller()
export class NotifierController {
  private readonly openRequests = new Map<string, number>();

  constructor(
    private readonly bus: Bus,
    private readonly sender: Sender,
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {}

  @OnDelivered()
  async deliver(@Payload() notification: Notification, @Ctx() delivery: Delivery): Promise<void> {
    const { id: notificationId, assemblyId } = notification;
    describeSpan('notify');
    const { history, cursor } = trackHistory(this.bus.log, assemblyId);
    await cursor.catchUp();
    const { opened, notifications } = history;
    const last = notifications.findLast((attempt) => attempt.notificationId === notificationId);
    const written = notification.url ?? opened?.notify?.url;
    if (!opened || !written || last?.retryAt === null) return;
    if (last && last.retryAt > Date.now()) {
      delivery.postpone(last.retryAt - Date.now());
      return;
    }

    const url = await this.sender.resolveUrl(written, history, opened);
    const startedAt = Date.now();
    const answer = await this.unlessBusy(url, () => this.sender.send(url, history, opened));
    if (!answer) {
      // Longer each time, so that a long line for one receiver doesn't keep the service spinning.
      delivery.postpone(BUSY_PAUSE_MS * Math.min(delivery.count, 120) * (1 + Math.random()));
      return;
    }

    const { isFinal, ...response } = answer;
    const [at, attempt] = [Date.now(), (last?.attempt ?? 0) + 1];
    const pauseMs = isFinal ? null : pauseAfter(attempt, this.settings.notifyRetryMs);
    const timing = {
      at,
      durationMs: at - startedAt,
      retryAt: pauseMs === null ? null : at + pauseMs,
    };
    await this.bus.log.append(assemblyId, [
      { type: 'notified', notificationId, attempt, url, ...timing, ...response },
    ]);
    if (pauseMs !== null) delivery.postpone(pauseMs);
    const outcome = response.error === null ? 'delivered' : pauseMs === null ? 'failed' : 'retried';
    metrics.notifications.inc({ outcome });
    if (outcome === 'delivered') return;
    failSpan('NOTIFICATION_FAILED');
    const { responseCode } = response;
    this.logger.info('A notification was not taken', {
      assemblyId,
      attempt,
      responseCode,
      outcome,
    });
  }

  @OnExhausted()
  giveUp(@Payload() { assemblyId }: Notification): void {
    this.logger.error('A notification was dropped without its last attempt', { assemblyId });
  }

  private async unlessBusy<T>(url: string, request: () => Promise<T>): Promise<T | null> {
    const origin = URL.parse(url)?.origin ?? '';
    const open = (): number => this.openRequests.get(origin) ?? 0;
    if (open() >= REQUESTS_PER_ORIGIN) return null;
    this.openRequests.set(origin, open() + 1);
    try {
      return await request();
    } finally {
      if (open() > 1) this.openRequests.set(origin, open() - 1);
      else this.openRequests.delete(origin);
    }
  }
}
