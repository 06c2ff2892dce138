import { layOut, NODE } from './graph-layout.ts';

const step = (name, ...use) => ({ name, robot: '/file/hash', use });
const chain = [step(':original'), step('a', ':original'), step('b', 'a'), step('c', 'a', 'b')];

it('runs across where there is room, and down on a phone', () => {
  for (const [room, axis] of [
    [1000, 'x'],
    [340, 'y'],
  ]) {
    const { places, width, scale } = layOut(chain, room);
    const offsets = chain.map(({ name }) => places.get(name)[axis]);
    for (const [index, offset] of offsets.slice(1).entries())
      expect(offset - offsets[index]).toBeGreaterThan(axis === 'x' ? NODE.width : NODE.height);
    expect(width * scale).toBeLessThanOrEqual(room);
  }
});

it('draws instructions that are still wrong, with steps of any name', () => {
  const steps = [
    step('__proto__', 'constructor', 'missing'),
    step('constructor', '__proto__', 'constructor'),
  ];
  const { places, edges } = layOut(steps, 1000);
  expect([...places.keys()]).toEqual(['__proto__', 'constructor']);
  expect(edges.map(({ path }) => /^M[\d.,C -]+$/.test(path))).toEqual([true, true]);
});
