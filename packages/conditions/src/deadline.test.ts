import { createDeadline } from './deadline.ts';

const withDeadline = createDeadline();

/** Like a paused process, it lets the clock run and takes no processor time. */
const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);

it('does not blame work for a time in which the process stood still', () => {
  expect(withDeadline((isRepeat) => (isRepeat ? 'done' : stall()))).toBe('done');
});

it('stops work that never ends', () => {
  const spin = () => {
    for (;;);
  };
  expect(withDeadline(spin)).toBeNull();
});
