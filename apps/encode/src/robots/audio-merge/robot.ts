import type { audioMerge } from '@millrace/assembly';
import type { Robot } from '@millrace/worker';
import { mixDown } from '../../audio/mixdown.ts';
import { layerOf, looped, mixed } from '../../montage/sound.ts';

/** Which of two lengths counts. */
const PICK = {
  first: (first: number) => first,
  longest: (a: number, b: number) => Math.max(a, b),
  shortest: (a: number, b: number) => Math.min(a, b),
};

const mergeAudio: Robot<typeof audioMerge> = (run) => {
  const { duration, loop, volume } = run.params;
  return mixDown(run, run.inputs, (sounds, format) => {
    const length = sounds.map((sound) => sound.length).reduce(PICK[duration]);
    const gain = volume === 'average' ? 1 / sounds.length : 1;
    const layers = sounds.map((sound) =>
      layerOf(loop ? looped(sound, length, format) : sound, { gain }),
    );
    return { sound: mixed(layers, format, length), isSummed: volume === 'sum' };
  });
};

export default mergeAudio;
