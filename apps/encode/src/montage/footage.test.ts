import { framesOf, sequence } from './footage.ts';

const stage = {
  frame: { width: 1, height: 1, pixelFormat: 'rgb24' },
  rate: { frames: 25, seconds: 1 },
  sound: { sampleRate: 8000, channels: 1 },
};
const crossfade = { fade: 2, overlaps: true };

/** A thousand shots that count how many of them are being read. */
function film() {
  const readers = { now: 0, most: 0 };
  async function* frames() {
    readers.most = Math.max(readers.most, ++readers.now);
    try {
      for (;;) yield Buffer.alloc(3, 200);
    } finally {
      readers.now--;
    }
  }
  const shots = Array(1000).fill({ length: 4, frames, sound: null });
  return { readers, footage: sequence(shots, { picture: crossfade, sound: crossfade }, stage) };
}

test('however many shots there are, two are read at a time', async () => {
  const { readers, footage } = film();
  const levels = [];
  for await (const [level] of framesOf(footage)) levels.push(level);
  expect(levels).toEqual(Array(2002).fill(200));
  expect(readers).toEqual({ now: 0, most: 2 });
});

test('a film that is cut in a crossfade closes both of its shots', async () => {
  const { readers, footage } = film();
  for await (const frame of framesOf({ ...footage, length: 3 })) expect(frame).toHaveLength(3);
  expect(readers).toEqual({ now: 0, most: 2 });
});
