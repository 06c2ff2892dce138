import { Settings } from '@millrace/settings';
import { RateLimiter } from './rate-limiter.ts';

const limiterOf = (limit) => new RateLimiter(new Settings({ MILLRACE_RATE_LIMIT: String(limit) }));

it.each([3, 7, 6000])(
  'lets %d through at once, then one more as its share of the minute passes',
  (limit) => {
    const limiter = limiterOf(limit);
    for (let count = 0; count < limit; count++) limiter.take('a', 1000);
    expect(() => limiter.take('a', 1000)).toThrow(`Try again in ${Math.ceil(60 / limit)} s`);
    limiter.take('b', 1000);
    const later = 1000 + Math.ceil(60_000 / limit);
    limiter.take('a', later);
    expect(() => limiter.take('a', later)).toThrow('MILLRACE_RATE_LIMIT');
  },
);

it('is off at 0', () => {
  const limiter = limiterOf(0);
  expect(() => Array.from({ length: 10_000 }, () => limiter.take('a', 0))).not.toThrow();
});
