import {
  avInputOf,
  finishingFilters,
  prepareWatermark,
  streamPiece,
  type MediaJob,
  type PieceRecipe,
} from '@millrace/media';
import { ceilingForShare, DEFAULT_AUDIO_KBITS } from './bandwidth.ts';
import { pinningOptions } from './h264.ts';
import type { Rendition } from './rendition.ts';

/** Yields the segment while it is being encoded. It throws a `MediaError` unless it was whole. */
export async function* encodeSegment(
  job: MediaJob,
  rendition: Rendition,
  index: number,
): AsyncGenerator<Buffer> {
  const { file, limits, signal, deadline } = job;
  const { params, picture, timeline, grid } = rendition;
  const [input, watermark] = await Promise.all([
    avInputOf(file),
    prepareWatermark(job, params, picture),
  ]);
  const inputs = watermark ? [input, watermark.input] : [input];
  const chain = [
    ...picture.filters,
    ...(watermark ? [watermark.filter(1)] : []),
    ...ownFilters(rendition),
  ];
  const recipe: PieceRecipe = {
    source: { inputs, subject: file.name, limits, signal, deadline },
    timeline,
    grid,
    picture: (from, to) => `${from}${chain.join(',')}${to}`,
    videoOptions: videoOptions(rendition, index),
    sound: soundOf(rendition),
  };
  yield* streamPiece(recipe, index);
}

/** Whatever size the user's filters leave goes back into the one that the master playlist states. */
function ownFilters({ encoding, picture }: Rendition): string[] {
  const filters = finishingFilters(encoding.video);
  if (filters.length === 0) return [];
  const size = `${picture.canvas.width}:${picture.canvas.height}`;
  const fitted = `scale=${size}:force_original_aspect_ratio=decrease:force_divisible_by=2`;
  return [...filters, fitted, `pad=${size}:-1:-1`, 'setsar=1'];
}

function videoOptions(rendition: Rendition, index: number): string[] {
  const { encoding, stream, grid, segmentSeconds } = rendition;
  const { options } = encoding;
  const ceiling = ceilingForShare(stream.ceiling, grid.secondsOf(index) / segmentSeconds);
  const threads = options.get('threads');
  return [
    // x264's own default is too slow to keep ahead of a viewer.
    ...(options.has('preset') ? [] : ['-preset', 'veryfast']),
    ...encoding.video.args,
    ...(threads ? ['-threads', String(threads)] : []),
    ...pinningOptions({ ...stream, ceiling }, options.get('x264-params')?.toString()),
  ];
}

function soundOf({ encoding }: Rendition): PieceRecipe['sound'] {
  const { audio, sampleRate, options } = encoding;
  if (!audio) return null;
  const defaults = [
    ...(options.has('b:a') ? [] : ['-b:a', `${DEFAULT_AUDIO_KBITS}k`]),
    ...(options.has('ac') ? [] : ['-ac', '2']),
  ];
  return { sampleRate, filters: audio.filters, options: [...defaults, ...audio.args] };
}
