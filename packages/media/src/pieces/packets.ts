import { forEachLine } from '../av/command.ts';
import { runFfprobe, type ProbeTarget } from '../av/ffprobe.ts';
import type { Stream } from '../av/probe.ts';

/** A seek to here lands on the last keyframe. */
const PAST_THE_END = '9999999%';
/** The flags of a packet that an edit list hides. */
const DISCARDED = /,[K_]D/;
const SAMPLED_SOUND_FRAMES = 40;

/** When a stream's last packet starts and ends, in seconds. */
export interface Ending {
  lastAt: number;
  end: number;
}

/** Every packet of a sound ends `offset` samples after a multiple of `samples`. */
export interface Beat {
  samples: number;
  offset: number;
}

/**
 * Finds how the streams end, by their index. Only the last keyframe and what follows it are read,
 * unless the file has no index to find that by.
 */
export async function readEndings(
  target: ProbeTarget,
  video: Stream,
): Promise<Map<number, Ending>> {
  const read = async (interval: readonly string[]): Promise<Map<number, Ending>> => {
    const endings = new Map<number, Ending>();
    const entries = 'packet=stream_index,pts_time,dts_time,duration_time,flags';
    await forEachRow(target, [...interval, '-show_entries', entries], (row, line) => {
      if (DISCARDED.test(line)) return;
      const [index = NaN, shown = NaN, decoded = NaN, length] = row;
      const lastAt = Number.isNaN(shown) ? decoded : shown;
      if (lastAt > (endings.get(index)?.lastAt ?? -Infinity))
        endings.set(index, { lastAt, end: lastAt + (length || 0) });
    });
    return endings;
  };
  // Some demuxers refuse the seek. What else is wrong shows again when the whole file is read.
  const tail = await read(['-read_intervals', PAST_THE_END]).catch(() => undefined);
  return tail?.has(video.index) ? tail : read([]);
}

/** Measures the beat on the first packets. Their rounding errors cancel out in the mean. */
export async function readBeat(
  target: ProbeTarget,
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

async function forEachRow(
  target: ProbeTarget,
  args: readonly string[],
  onRow: (row: number[], line: string) => void,
): Promise<void> {
  await runFfprobe(target, [...args, '-of', 'csv=p=0'], (stdout) =>
    forEachLine(stdout, (line) => {
      onRow(line.split(',').map(parseFloat), line);
    }),
  );
}
