import { Accounts } from '@millrace/accounts';
import { Bus } from '@millrace/bus';
import { serveQueue, startService, type StartService } from '@millrace/service';
import { Module } from '@nestjs/common';
import { NotifierController } from './notifier.controller.ts';
import { Sender } from './sender.ts';

/** A notification's work is waiting for its receiver. */
const SLOTS = 512;
/** Deliveries of the message, most of which only find its receiver busy. Not attempts to POST. */
const ATTEMPTS = 1000;

@Module({
  controllers: [NotifierController],
  providers: [
    Sender,
    { provide: Accounts, useFactory: (bus: Bus) => Accounts.open(bus), inject: [Bus] },
  ],
})
class NotifierModule {}

export const start: StartService = (settings) =>
  startService('notifier', settings, (runtime) =>
    serveQueue(
      runtime,
      { module: NotifierModule },
      {
        queues: [runtime.bus.jobs.notifications()],
        slots: SLOTS,
        attempts: ATTEMPTS,
        mayCrash: false,
      },
    ),
  );
