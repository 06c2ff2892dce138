import { AssemblyError } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';

const MINUTE_MS = 60_000;

export class RateLimitError extends AssemblyError {
  constructor(
    perMinute: number,
    readonly retryInSeconds: number,
  ) {
    const limit = `This key may create ${perMinute} assemblies a minute (MILLRACE_RATE_LIMIT).`;
    super('RATE_LIMIT_REACHED', `${limit} Try again in ${retryInSeconds} s.`);
  }
}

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
    if (shortMs > 0) throw new RateLimitError(rateLimit, Math.ceil(shortMs / 1000));
    this.fullAt.set(key, fullAt);
  }
}
