import type { EncodingParams } from '@millrace/assembly';
import {
  encodeFile,
  MediaError,
  type AvInput,
  type EncodedFile,
  type Encoding,
} from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import type { Job } from './sources.ts';

/** A user's graph has all of its inputs open at once. */
const MAX_GRAPH_INPUTS = 64;

/**
 * The step's parameters, less the `ffmpeg` options that would pass streams on untouched: `copy` for
 * these kinds of stream, and `map` without a graph. Each is a warning.
 */
export function withoutPassing<Params extends EncodingParams>(
  { params, warn }: RobotRun<Params>,
  kinds: readonly ('v' | 'a')[],
): Params {
  const options = Object.entries(params.ffmpeg ?? {}).filter(([name, value]) => {
    const isCopy = value === 'copy' && kinds.some((kind) => name === `c:${kind}`);
    const isBareMap = name === 'map' && value !== null && !params.ffmpeg?.filter_complex;
    if (isCopy)
      warn(`The ${name === 'c:v' ? 'video' : 'audio'} can't be copied, so it is encoded.`);
    if (isBareMap) warn('The ffmpeg option "map" has no effect without "filter_complex".');
    return !isCopy && !isBareMap;
  });
  return { ...params, ffmpeg: Object.fromEntries(options) };
}

/** With `filter_complex` the user arranges the inputs, and the robot only opens them. */
export function encodeOwnGraph(
  job: Job,
  encoding: Encoding,
  sources: readonly { input: AvInput; duration: number }[],
  basename: string,
): Promise<EncodedFile> {
  if (sources.length > MAX_GRAPH_INPUTS) {
    throw new MediaError(`"filter_complex" takes at most ${MAX_GRAPH_INPUTS} inputs`);
  }
  const { graph, maps, video, options } = encoding;
  const given = (option: string, value: string | undefined): string[] =>
    value ? [option, value] : [];
  const args = [
    ...['-filter_complex', graph ?? ''],
    ...maps.flatMap((map) => ['-map', map]),
    ...given('-vf', video?.filters.join(',')),
    ...given('-af', options.get('filter:a')?.toString()),
    ...given('-s', video?.size ? `${video.size.width}x${video.size.height}` : undefined),
    ...given(
      '-r',
      video?.frameRate ? `${video.frameRate.frames}/${video.frameRate.seconds}` : undefined,
    ),
    ...given('-pix_fmt', video?.codec === 'gif' ? undefined : video?.pixelFormat),
  ];
  const inputs = sources.map(({ input }) => input);
  const seconds = Math.max(...sources.map(({ duration }) => duration));
  return encodeFile(job, encoding, { inputs, args, seconds, basename });
}
