import { forEachRow } from '../av/ffprobe.ts';
import type { Stream } from '../av/probe.ts';
import type { MediaTarget } from '../media-file.ts';

const SAMPLED_SOUND_FRAMES = 40;

/** Every packet of a sound ends `offset` samples after a multiple of `samples`. */
export interface Beat {
  samples: number;
  offset: number;
}

/** Measures the beat on the first packets. Their rounding errors cancel out in the mean. */
export async function readBeat(
  target: MediaTarget,
  audio: Stream,
  sampleRate: number,
): Promise<Beat | null> {
  const frames: { end: number; samples: number }[] = [];
  const args = [
    ...['-select_streams', String(audio.index), '-read_intervals', `%+#${SAMPLED_SOUND_FRAMES}`],
    ...['-show_entries', 'frame=pts_time,nb_samples'],
  ];
  await forEachRow(target, args, ([time = NaN, samples = 0]) => {
    if (samples > 0 && !Number.isNaN(time))
      frames.push({ end: time * sampleRate + samples, samples });
  });
  // The first may have lost the encoder's delay, and the last its padding.
  const whole = frames.slice(1, -1);
  if (!whole[0]) return null;
  const origin = whole[0].end;
  const samples = whole.map((frame) => frame.samples).reduce(greatestCommonDivisor);
  const errors = whole.map(
    ({ end }) => end - origin - Math.round((end - origin) / samples) * samples,
  );
  const meanError = errors.reduce((sum, error) => sum + error) / errors.length;
  return { samples, offset: Math.round(origin + meanError) };
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
