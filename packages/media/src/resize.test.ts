import fc from 'fast-check';
import { planResize } from './resize.ts';

const STRATEGIES = ['fit', 'min_fit', 'fillcrop', 'pad', 'stretch', 'crop'] as const;
const side = fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 25_000 }));
const size = fc.record({ width: side, height: side }, { noNullPrototype: true });

function forAll(strategies, zoom, check) {
  const property = fc.property(
    size,
    size,
    fc.constantFrom(...strategies),
    zoom,
    (source, box, strategy, zoom) => {
      check(planResize(source, { ...box, strategy, zoom }), source, box);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
}

test.each([
  ['fit', '100x75', '100x75'],
  ['min_fit', '133x100', '133x100'],
  ['fillcrop', '133x100', '100x100'],
  ['pad', '100x75', '100x100'],
  ['stretch', '100x100', '100x100'],
  ['crop', '400x300', '100x100'],
])('%s scales 400x300 to %s and gives %s in a box of 100x100', (strategy, scaled, canvas) => {
  const plan = planResize(
    { width: 400, height: 300 },
    { width: 100, height: 100, strategy, zoom: true },
  );
  expect(`${plan.scaled.width}x${plan.scaled.height}`).toBe(scaled);
  expect(`${plan.canvas.width}x${plan.canvas.height}`).toBe(canvas);
});

test('the cut is whole pixels, centred in the scaled picture and on the canvas', () => {
  forAll(STRATEGIES, fc.boolean(), ({ scaled, cut, canvas, offset }) => {
    for (const [start, length] of [
      ['left', 'width'],
      ['top', 'height'],
    ]) {
      expect(Number.isInteger(cut[length]) && cut[length] >= 1).toBe(true);
      expect(Math.min(cut[start], offset[start])).toBeGreaterThanOrEqual(0);
      expect([0, 1]).toContain(scaled[length] - cut[length] - 2 * cut[start]);
      expect([0, 1]).toContain(canvas[length] - cut[length] - 2 * offset[start]);
    }
  });
});

test('pad, fillcrop, crop and stretch give exactly the box', () => {
  forAll(['pad', 'fillcrop', 'crop', 'stretch'], fc.constant(true), ({ canvas }, _, box) => {
    expect(canvas).toEqual(box);
  });
});

test('fit touches the box from inside, and min_fit from outside', () => {
  const ratios = (canvas, box) => [canvas.width / box.width, canvas.height / box.height];
  forAll(['fit'], fc.constant(true), ({ canvas }, _, box) => {
    expect(Math.max(...ratios(canvas, box))).toBe(1);
  });
  forAll(['min_fit'], fc.constant(true), ({ canvas }, _, box) => {
    expect(Math.min(...ratios(canvas, box))).toBe(1);
  });
});

test('only stretch changes the shape by more than a pixel', () => {
  const keeping = STRATEGIES.filter((strategy) => strategy !== 'stretch');
  forAll(keeping, fc.boolean(), ({ scaled }, source) => {
    const skew = Math.abs(scaled.width * source.height - scaled.height * source.width);
    expect(skew).toBeLessThanOrEqual(Math.max(source.width, source.height));
  });
});

test('nothing is enlarged without zoom', () => {
  forAll(STRATEGIES, fc.constant(false), ({ scaled }, source) => {
    expect(scaled.width).toBeLessThanOrEqual(source.width);
    expect(scaled.height).toBeLessThanOrEqual(source.height);
  });
});

test.each([
  ['top-left', 0, 0],
  ['top', 150, 0],
  ['right', 300, 100],
  ['bottom-left', 0, 200],
])('gravity %s cuts 100x100 out of 400x300 at %d, %d', (gravity, left, top) => {
  const request = { width: 100, height: 100, strategy: 'crop', zoom: true, gravity };
  expect(planResize({ width: 400, height: 300 }, request).cut).toMatchObject({ left, top });
});
