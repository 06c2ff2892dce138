import { avInputOf, blameFile, describeSource, type Source } from '@millrace/media';
import type { InputFile, RobotRun } from '@millrace/worker';
import pMap from 'p-map';
import { measureBandwidth } from '../../hls/bandwidth.ts';
import { readCodecs } from '../../hls/codecs.ts';
import { compareNames } from '../../order.ts';
import type { Params } from './params.ts';
import type { StreamInfo } from './stream-info.ts';

export interface Segment {
  file: InputFile;
  /** Seconds. */
  duration: number;
  isDiscontinuous: boolean;
  source: Source;
}

const VERDICT = "can't be listed in a playlist";
const PROBES_AT_ONCE = 2;
/** Sound and picture are cut at different moments, so neighbours never meet exactly. */
const MAX_SEAM_SECONDS = 0.25;

/** In the order of play. */
export async function timeSegments(
  run: RobotRun<Params>,
  files: readonly InputFile[],
): Promise<Segment[]> {
  const { limits, signal } = run;
  const timed = await pMap(
    inPlayOrder(files),
    async (file) => {
      const source = await describeSource({ file, limits, signal }).catch(blameFile(file, VERDICT));
      const { start, duration } = source.video ?? source;
      // As the playlist will state it.
      return { file, start, duration: Number(duration.toFixed(6)), source };
    },
    { concurrency: PROBES_AT_ONCE },
  );
  const meets = (index: number): boolean => {
    const [one, next] = [timed[index], timed[index + 1]];
    return !one || !next || Math.abs(one.start + one.duration - next.start) < MAX_SEAM_SECONDS;
  };
  return timed.map((segment, index) => ({ ...segment, isDiscontinuous: !meets(index - 1) }));
}

/** A step's outputs come in order. Uploads and imports come in any, and their names tell. */
function inPlayOrder(files: readonly InputFile[]): readonly InputFile[] {
  const areOriginals = files.every(({ id, original_id, role }) => id === original_id && !role);
  return areOriginals ? files.toSorted((a, b) => compareNames(a.name, b.name)) : files;
}

export async function measureStream(
  { limits, signal }: RobotRun<Params>,
  segments: readonly Segment[],
): Promise<StreamInfo> {
  const [{ file, source }] = segments as [Segment];
  const { video, audio } = source;
  const first = { inputs: [await avInputOf(file)], subject: file.name, limits, signal };
  const codecs = await readCodecs(first, audio?.codec).catch(blameFile(file, VERDICT));
  const sized = segments.map(({ file: { size }, duration }) => ({ size, duration }));
  const { peak, average } = measureBandwidth(sized);
  return {
    bandwidth: peak,
    average_bandwidth: average,
    codecs: codecs.join(','),
    ...(video && { resolution: `${video.width}x${video.height}` }),
  };
}
