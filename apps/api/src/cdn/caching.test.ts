import { limitedTo, sharedLifeOf } from './caching.ts';

it.each([
  ['public, max-age=259200, s-maxage=86400', 86400],
  ['Max-Age=60', 60],
  ['max-age=60, s-maxage=0', 0],
  ['private, max-age=60', 0],
  ['no-store', 0],
  ['max-age=soon', 0],
  [undefined, 0],
])('keeps a reply with %j for %i s', (value, seconds) => {
  expect(sharedLifeOf({ 'cache-control': value })).toBe(seconds);
});

it.each([
  ['public, max-age=900, s-maxage=50', 'public, max-age=100, s-maxage=40'],
  ['max-age=5, stale-while-revalidate=900', 'max-age=0'],
  ['public, s-maxage=900', 'public, s-maxage=100, max-age=0'],
  ['no-store', 'no-store'],
])('limits %j to a signature with 100 s left, 10 s on', (value, limited) => {
  const headers = { 'cache-control': value, 'cdn-cache-control': value, expires: 'later', x: 'y' };
  expect(limitedTo(headers, 100, 10)).toEqual({
    'cache-control': limited,
    'cdn-cache-control': limited,
    x: 'y',
  });
});
