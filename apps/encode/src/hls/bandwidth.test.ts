import fc from 'fast-check';
import { measureBandwidth } from './bandwidth.ts';

it('takes the heaviest segment for the peak, but not a short last one by itself', () => {
  const segments = [
    { size: 1000, duration: 4 },
    { size: 3000, duration: 4 },
    { size: 500, duration: 0.04 },
  ];
  expect(measureBandwidth(segments)).toEqual({ peak: 6000, average: 4478 });
});

it('puts the peak between the average and the rate of the heaviest segment', () => {
  const segment = fc.record({
    size: fc.integer({ min: 1, max: 1e7 }),
    duration: fc.integer({ min: 1, max: 160 }).map((sixteenths) => sixteenths / 16),
  });
  fc.assert(
    fc.property(fc.array(segment, { minLength: 1 }), (segments) => {
      const { peak, average } = measureBandwidth(segments);
      const rates = segments.map(({ size, duration }) => Math.ceil((8 * size) / duration));
      expect(average).toBeLessThanOrEqual(peak);
      expect(peak).toBeLessThanOrEqual(Math.max(...rates));
    }),
    { seed: 1 },
  );
});
