import type { LinkedStep } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';
import { BusyError } from '../http/busy-error.ts';

const FRESH_MS = 1000;
const RETRY_SECONDS = 10;

/** Turns new work away while a queue that it needs is full. What was accepted stays. */
@Injectable()
export class Overload {
  private depths: ReadonlyMap<string, number> = new Map();
  private askedAt = 0;

  constructor(
    private readonly bus: Bus,
    private readonly settings: Settings,
  ) {}

  /** It goes by the last count, so that no request waits for the next. */
  refuseIfFull(steps: readonly LinkedStep[]): void {
    this.refresh();
    const { maxBacklog } = this.settings;
    const queues = steps.map(({ robot, params }) =>
      params.queue === 'batch' ? `${robot.service}.batch` : `${robot.service}.live`,
    );
    const full = ['planner', ...queues].find((name) => (this.depths.get(name) ?? 0) >= maxBacklog);
    if (!full) return;
    const cause = `The ${full} queue holds ${maxBacklog} jobs or more (MILLRACE_MAX_BACKLOG).`;
    throw new BusyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', cause, RETRY_SECONDS);
  }

  private refresh(): void {
    if (Date.now() < this.askedAt + FRESH_MS) return;
    this.askedAt = Date.now();
    this.bus.depths().then(
      (depths) => (this.depths = depths),
      () => undefined,
    );
  }
}
