import { Speedometer } from './speedometer.ts';

function lastSpeedOf(samples) {
  const speedometer = new Speedometer();
  return samples.map(([bytes, at]) => speedometer.measure(bytes, at)).at(-1);
}

const steady = (bytesASecond, seconds, [bytes, at] = [0, 0]) =>
  Array.from({ length: seconds + 1 }, (_, s) => [bytes + s * bytesASecond, at + s * 1000]);

it('says nothing of the first burst, which only fills buffers', () => {
  expect(lastSpeedOf(steady(0, 0).concat([[2e6, 50]]))).toBeUndefined();
});

it('follows a change of speed', () => {
  const fast = steady(9000, 20);
  expect(lastSpeedOf(fast)).toBe(9000);
  expect(lastSpeedOf([...fast, ...steady(100, 6, fast.at(-1))])).toBe(100);
});

it('starts anew when a resumed upload goes back', () => {
  expect(lastSpeedOf([...steady(9000, 3), ...steady(500, 1, [2000, 4000])])).toBe(500);
});
