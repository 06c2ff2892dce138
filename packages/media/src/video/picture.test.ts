import fc from 'fast-check';
import { LIMITS } from '../../test/fixtures.ts';
import { planPicture } from './picture.ts';

it('plans even edges, a cut inside the scaled picture and a canvas around the cut', () => {
  const side = fc.integer({ min: 1, max: 99 });
  const params = fc.record({
    width: side,
    height: side,
    zoom: fc.boolean(),
    rotate: fc.constantFrom(0, 90, false),
    resize_strategy: fc.constantFrom('fit', 'min_fit', 'fillcrop', 'pad', 'stretch', 'crop'),
    crop: fc.constantFrom(undefined, { x1: '40%', y1: '33%' }),
  });
  const isSound = fc.property(side, side, params, (width, height, asked) => {
    const source = { width, height, hdrTransfer: null };
    const { scaled, cut, canvas, offset } = planPicture(
      source,
      asked,
      { pixelFormat: 'yuv420p' },
      LIMITS,
    );
    const numbers = [scaled, cut, canvas, offset].flatMap(Object.values);
    return (
      numbers.every((pixels) => pixels >= 0 && pixels % 2 === 0) &&
      Math.min(cut.width, cut.height) >= 2 &&
      cut.left + cut.width <= scaled.width &&
      cut.top + cut.height <= scaled.height &&
      offset.left + cut.width <= canvas.width &&
      offset.top + cut.height <= canvas.height
    );
  });
  fc.assert(isSound, { seed: 6, numRuns: 500 });
});
