import type { Headers } from '../files/send-file.ts';

/** Besides Cache-Control, the headers in which CDNs look for their own lifetime. */
const CACHING_HEADER = /cache-control$|^surrogate-control$/;
const LIFETIME = /^(max-age|s-maxage)=(\d+)$/;

function directivesOf(value = ''): string[] {
  return value
    .toLowerCase()
    .split(',')
    .map((directive) => directive.trim())
    .filter(Boolean);
}

/** How many seconds a shared cache, such as ours, may keep a reply with these headers. */
export function sharedLifeOf(headers: Headers): number {
  const directives = directivesOf(headers['cache-control']);
  if (directives.some((name) => ['no-store', 'no-cache', 'private'].includes(name))) return 0;
  const lifetimes = new Map(
    directives
      .map((directive) => LIFETIME.exec(directive))
      .map((match) => [match?.[1], match?.[2]]),
  );
  return Number(lifetimes.get('s-maxage') ?? lifetimes.get('max-age') ?? 0);
}

/**
 * The headers of a reply that is `age` seconds old and that no cache may use for more than
 * `secondsLeft`. The age is taken off each lifetime, since `Age` would be taken off the limit too.
 */
export function limitedTo(headers: Headers, secondsLeft: number, age: number): Headers {
  const limit = (value: string): string => {
    const directives = directivesOf(value)
      .filter((directive) => !directive.startsWith('stale-'))
      .map((directive) =>
        directive.replace(LIFETIME, (_, name: string, seconds: string) => {
          return `${name}=${Math.max(0, Math.min(Number(seconds) - age, secondsLeft))}`;
        }),
      );
    const saysHowLong = directives.some((directive) => /^(max-age=\d+|no-store)$/.test(directive));
    return [...directives, ...(saysHowLong ? [] : ['max-age=0'])].join(', ');
  };
  const entries = Object.entries({ 'cache-control': '', ...headers })
    .filter(([name]) => name !== 'expires')
    .map(([name, value]) => [name, CACHING_HEADER.test(name) ? limit(value) : value] as const);
  return Object.fromEntries(entries);
}
