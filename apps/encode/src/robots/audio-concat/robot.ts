import type { audioConcat } from '@millrace/assembly';
import type { Robot } from '@millrace/worker';
import { mixDown } from '../../audio/mixdown.ts';
import { layerOf, mixed } from '../../montage/sound.ts';
import { layOut } from '../../montage/timeline.ts';
import { inOrder } from '../../order.ts';

const USUAL_CROSSFADE_SECONDS = 1;

const concatAudio: Robot<typeof audioConcat> = (run) => {
  const { audio_fade_seconds: fade, crossfade, sort_by: order } = run.params;
  const seconds = crossfade && fade === 0 ? USUAL_CROSSFADE_SECONDS : fade;
  return mixDown(run, inOrder(run.inputs, order), (sounds, format) => {
    const joint = { fade: seconds * format.sampleRate, overlaps: crossfade };
    const lengths = sounds.map(({ length }) => length);
    const placements = layOut(lengths, joint);
    const layers = sounds.map((sound, index) => layerOf(sound, placements[index]));
    return { sound: mixed(layers, format), isSummed: false };
  });
};

export default concatAudio;
