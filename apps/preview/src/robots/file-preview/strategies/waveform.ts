import { MediaError, planResize, readLevels } from '@millrace/media';
import { avSourceOf } from '../../../av-source.ts';
import { drawWaveform } from '../../../waveform/draw.ts';
import { finish } from '../finish.ts';
import type { Strategy } from '../strategy.ts';

/** The loudest stretch fills the height, unless it is quieter than this (-50 dB): hiss stays low. */
const QUIETEST_FULL_HEIGHT = 0.003;

export const waveform: Strategy = async (run) => {
  const { file, params } = run;
  if (file.meta.num_audio_streams === 0) throw new MediaError('the file has no sound');
  const plan = planResize(
    { width: params.waveform_width, height: params.waveform_height },
    { width: params.width, height: params.height, strategy: 'pad', zoom: false },
  );
  // The peaks of mastered music are all alike. Its mean power shows verses and choruses.
  const levels = await readLevels(await avSourceOf(run), plan.scaled.width);
  const loudest = Math.max(QUIETEST_FULL_HEIGHT, ...levels.map(({ rms }) => rms));
  const picture = await drawWaveform(
    levels.map(({ rms }) => rms / loudest),
    {
      ...plan.scaled,
      centerColor: params.waveform_center_color,
      outerColor: params.waveform_outer_color,
      background: '#00000000',
      isSmooth: true,
    },
  );
  const data = await picture.ensureAlpha().raw().toBuffer();
  return finish({ data, ...plan.scaled, channels: 4 }, plan, params, { isPadded: true });
};
