import fc from 'fast-check';
import { Envelope } from './envelope.ts';

const samples = fc.int16Array({ minLength: 1, maxLength: 2000, size: 'max' });
const columns = fc.integer({ min: 1, max: 9 });

function levelsOf(all, count, chunk = all.length) {
  const envelope = new Envelope(count);
  for (let at = 0; at < all.length; at += chunk) envelope.add(all.subarray(at, at + chunk));
  return envelope.levels();
}

test('levels keep the loudest sample, however the sound is cut into chunks', () => {
  const property = fc.property(
    samples,
    columns,
    fc.integer({ min: 1, max: 99 }),
    (all, count, chunk) => {
      const levels = levelsOf(all, count, chunk);
      expect(levels).toEqual(levelsOf(all, count));
      expect(levels).toHaveLength(count);
      const loudest = Math.max(...Array.from(all, Math.abs));
      expect(Math.max(...levels.map(({ peak }) => peak))).toBe(loudest / 32_768);
    },
  );
  fc.assert(property, { seed: 1 });
});

test('one column has the mean power of all', () => {
  const property = fc.property(samples, (all) => {
    const power = Array.from(all).reduce((sum, value) => sum + value * value, 0) / all.length;
    expect(levelsOf(all, 1)[0].rms).toBeCloseTo(Math.sqrt(power) / 32_768, 9);
  });
  fc.assert(property, { seed: 1 });
});
