import { STOP_LIST } from '@millrace/bus';
import { serveQueue, startService, type StartService } from '@millrace/service';
import { Module } from '@nestjs/common';
import { PlannerController } from './planner.controller.ts';

/** A record's work is waiting for the bus, so many can be under way at once. */
const SLOTS = 256;
/** A deadline's alarm uses up to 17 of them as it comes back. */
const ATTEMPTS = 40;

@Module({ controllers: [PlannerController] })
class PlannerModule {}

export const start: StartService = (settings) =>
  startService('planner', settings, async (runtime) => {
    const { bus, logger } = runtime;
    if (bus.isFragileCluster) {
      logger.warn(
        'A cluster of nats-server 2.9 can leave work waiting for good. Use a current one.',
      );
    }
    const stopList = { provide: STOP_LIST.name, useValue: await bus.table(STOP_LIST) };
    return serveQueue(
      runtime,
      { module: PlannerModule, providers: [stopList] },
      { queues: bus.log.queues(), slots: SLOTS, attempts: ATTEMPTS, mayCrash: false },
    );
  });
