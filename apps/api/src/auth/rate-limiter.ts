import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';
import { BusyError } from '../http/busy-error.ts';

const MINUTE_MS = 60_000;

/** A token bucket for each key, which holds a minute's worth. Each api process counts for itself. */
@Injectable()
export class RateLimiter {
  /** When each key's bucket will be full again. */
  private readonly fullAt = new Map<string, number>();

  constructor(private readonly settings: Settings) {}

  take(key: string, now: number = Date.now()): void {
    const { rateLimit } = this.settings;
    if (rateLimit === 0) return;
    const fullAt = Math.max(this.fullAt.get(key) ?? 0, now) + MINUTE_MS / rateLimit;
    const shortMs = Math.floor(fullAt - now - MINUTE_MS);
    if (shortMs > 0) {
      const cause = `This key may create ${rateLimit} assemblies a minute (MILLRACE_RATE_LIMIT).`;
      throw new BusyError('RATE_LIMIT_REACHED', cause, Math.ceil(shortMs / 1000));
    }
    this.fullAt.set(key, fullAt);
  }
}
