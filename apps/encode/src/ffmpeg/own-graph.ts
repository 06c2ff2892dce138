import { MediaError, type AvInput, type Encoding } from '@millrace/media';
import type { AnyRun } from '../run.ts';
import { frameFormatArgs, mapArgs } from './args.ts';
import { encodeFile, type EncodedFile } from './run-encode.ts';

/** A user's graph has all of its inputs open at once. */
const MAX_GRAPH_INPUTS = 64;

/** With `filter_complex` the user arranges the inputs, and the robot only opens them. */
export function encodeOwnGraph(
  run: AnyRun,
  encoding: Encoding,
  sources: readonly { input: AvInput; duration: number }[],
  basename: string,
): Promise<EncodedFile> {
  if (sources.length > MAX_GRAPH_INPUTS) {
    throw new MediaError(`"filter_complex" takes at most ${MAX_GRAPH_INPUTS} inputs`);
  }
  const { graph, maps, video, options } = encoding;
  const size = video?.size;
  const audioFilter = options.get('filter:a');
  const args = [
    ...['-filter_complex', graph ?? '', ...mapArgs(maps)],
    ...(video?.filters.length ? ['-vf', video.filters.join(',')] : []),
    // Only the user's: ffmpeg takes no other filter for a stream that comes out of the graph.
    ...(audioFilter ? ['-af', String(audioFilter)] : []),
    ...(size ? ['-s', `${size.width}x${size.height}`] : []),
    ...frameFormatArgs(video),
  ];
  const inputs = sources.map(({ input }) => input);
  const seconds = Math.max(...sources.map(({ duration }) => duration));
  return encodeFile(run, encoding, { inputs, args, seconds, basename });
}
