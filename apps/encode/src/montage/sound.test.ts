import fc from 'fast-check';
import { layerOf, looped, mixed } from './sound.ts';

const STEREO = { sampleRate: 8000, channels: 2 };
const options = { seed: 6 };

/** Each sample is its own number, negative on the right. */
const counting = (length) => ({
  length,
  read: async (start, count) => {
    expect(start >= 0 && start + count <= length).toBe(true);
    return Float32Array.from(stereo(count, (at) => start + at + 1));
  },
});
const stereo = (count, levelAt) =>
  Array.from({ length: count }, (_, at) => [levelAt(at), 0 - levelAt(at)]).flat();
const range = [fc.nat(30), fc.integer({ min: 1, max: 30 })];

test('any range of a loop is that of the repeated sound', () =>
  fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 40 }), ...range, async (period, start, count) => {
      const samples = await looped(counting(period), 60, STEREO).read(start, count);
      expect([...samples]).toEqual(stereo(count, (at) => ((start + at) % period) + 1));
    }),
    options,
  ));

test('any range of a mix is the sum of what its layers have there', () => {
  const layer = fc.record({
    start: fc.integer({ min: -9, max: 40 }),
    length: fc.nat(20),
    own: fc.nat(20),
  });
  const property = fc.asyncProperty(fc.array(layer), ...range, async (all, from, count) => {
    const layers = all.map(({ own, ...place }) => layerOf(counting(own), place));
    const levelAt = (at) =>
      all.reduce((total, { start, length, own }) => {
        const offset = from + at - start;
        return total + (offset >= 0 && offset < Math.min(length, own) ? offset + 1 : 0);
      }, 0);
    expect([...(await mixed(layers, STEREO, 60).read(from, count))]).toEqual(
      stereo(count, levelAt),
    );
  });
  return fc.assert(property, options);
});
