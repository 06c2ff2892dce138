import fc from 'fast-check';
import { planWatermark } from './watermark.ts';

const CENTRED = { position: 'center', offset: { x: 0, y: 0 }, strategy: 'fit' };
const sizeOf = ({ width, height }) => `${width}x${height}`;

test.each([
  ['fit', '200x150'],
  ['min_fit', '267x200'],
  ['stretch', '200x200'],
  ['area', '462x346'],
])('%s brings 400x300 at a quarter of 800x800 to %s', (strategy, size) => {
  const request = { ...CENTRED, strategy, share: 0.25 };
  expect(
    sizeOf(planWatermark({ width: 800, height: 800 }, { width: 400, height: 300 }, request)),
  ).toBe(size);
});

test('a square mark fits the shorter side of the target', () => {
  const [mark, request] = [
    { width: 9, height: 9 },
    { ...CENTRED, share: 0.5 },
  ];
  expect(sizeOf(planWatermark({ width: 800, height: 400 }, mark, request))).toBe('200x200');
  expect(sizeOf(planWatermark({ width: 400, height: 800 }, mark, request))).toBe('200x200');
});

test('an offset is the distance from the edges that the position names', () => {
  const side = fc.integer({ min: 1, max: 5000 });
  const size = fc.record({ width: side, height: side });
  const offset = fc.record({
    x: fc.integer({ min: 1, max: 99 }),
    y: fc.integer({ min: -99, max: -1 }),
  });
  const property = fc.property(size, size, offset, (target, mark, offset) => {
    const at = (position) => planWatermark(target, mark, { ...CENTRED, position, offset });
    expect(at('top-left')).toMatchObject({ left: offset.x, top: offset.y });
    const { left, top, width, height } = at('bottom-right');
    expect([target.width - left - width, target.height - top - height]).toEqual([
      offset.x,
      offset.y,
    ]);
  });
  fc.assert(property, { seed: 1 });
});
