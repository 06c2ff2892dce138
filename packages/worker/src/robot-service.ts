import type { RobotService } from '@millrace/assembly';
import { serveQueue, startService, type StartService } from '@millrace/service';
import { Module } from '@nestjs/common';
import { JobController } from './job.controller.ts';
import { robotsOf, SERVICE_ROBOTS, type Robots } from './service-robots.ts';
import { Stops } from './stops.ts';

@Module({ controllers: [JobController], providers: [Stops] })
class WorkerModule {}

/** A Nest application that runs the robots in `folder` on its service's jobs. */
export function robotService(service: RobotService, folder: URL): StartService {
  return serveRobots(service, robotsOf(service, folder));
}

export function serveRobots(service: RobotService, all: Robots): StartService {
  return (settings) =>
    startService(service, settings, (runtime) => {
      const robots = { provide: SERVICE_ROBOTS, useValue: all };
      return serveQueue(
        runtime,
        { module: WorkerModule, providers: [robots] },
        {
          queues: runtime.bus.jobs.queues(service),
          slots: settings.jobSlots,
          attempts: settings.jobAttempts,
          mayCrash: true,
        },
      );
    });
}
