import fc from 'fast-check';
import { formatBytes, formatTimeLeft } from './wording.ts';

it.each([
  [0, '0 B'],
  [999, '999 B'],
  [1000, '1.0 kB'],
  [99_960, '100 kB'],
  [999_600, '1.0 MB'],
  [12_345_678, '12.3 MB'],
  [2e11, '200 GB'],
])('writes %d bytes as %s', (bytes, text) => expect(formatBytes(bytes)).toBe(text));

it('writes any size in at most three digits, and within 6%', () => {
  const property = fc.property(fc.integer({ min: 1, max: 9e14 }), (bytes) => {
    const [, number, unit] = /^(\d{1,3}|\d\d?\.\d) (\w+)$/.exec(formatBytes(bytes));
    const read = number * 1000 ** ['B', 'kB', 'MB', 'GB', 'TB'].indexOf(unit);
    expect(Math.abs(read / bytes - 1)).toBeLessThan(0.06);
  });
  fc.assert(property, { seed: 1 });
});

it.each([
  [0.2, '1 s left'],
  [59.5, '1 min left'],
  [3590, '1 h 0 min left'],
  [8000, '2 h 13 min left'],
])('writes %d seconds as %s', (seconds, text) => expect(formatTimeLeft(seconds)).toBe(text));
