import fc from 'fast-check';
import { formatAge, formatBytes, formatDuration, formatInstructions } from './format.ts';

it('moves to the next unit where rounding reaches it', () => {
  expect([0, 999, 1000, 999_600, 1_540_000].map(formatBytes)).toEqual([
    '0 B',
    '999 B',
    '1 kB',
    '1 MB',
    '1.54 MB',
  ]);
  expect([0.0814, 0.9996, 59.97, 3599.7].map(formatDuration)).toEqual([
    '81 ms',
    '1.0 s',
    '1 min 0 s',
    '1 h 0 min',
  ]);
  // The server's clock may be ahead of the browser's.
  expect([-5000, 60_000, 7_200_000].map((age) => formatAge(0, age))).toEqual([
    'just now',
    '1 min ago',
    '2 h ago',
  ]);
});

it('puts a condition on one line, and changes no value', () => {
  expect(formatInstructions({ accepts: [['a', '>', 1]] })).toBe(
    '{\n  "accepts": [\n    ["a", ">", 1]\n  ]\n}',
  );
  const property = fc.property(fc.jsonValue(), (value) => {
    expect(JSON.stringify(JSON.parse(formatInstructions(value)))).toBe(JSON.stringify(value));
  });
  fc.assert(property, { seed: 2026, numRuns: 300 });
});
