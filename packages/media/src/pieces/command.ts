import type { AvCommand, AvInput, AvSource } from '../av/command.ts';
import { SEGMENT_ARGS } from '../hls/clock.ts';
import { formatRate, perSecond } from '../video/frame-rate.ts';
import type { PieceGrid } from './grid.ts';
import { cutSound, type PieceSound } from './sound.ts';
import type { Timeline } from './timeline.ts';

/** Decoders need a few packets to settle, and without an index sound may be muxed far from its picture. */
const SOUND_MARGIN_SECONDS = { indexed: 0.2, unindexed: 2 };

/** How much longer than its frames a header may say that a video is. */
const END_SLACK_SECONDS = 0.5;

/** Decoding the file's first frames only to look at them would delay a piece's first byte. */
const SKIP_ANALYSIS = ['-probesize', '32'];

/** What all pieces of one video have in common. */
export interface PieceRecipe {
  /** Its first input is the video. Any others, such as a watermark, are the `picture`'s to use. */
  source: AvSource;
  timeline: Timeline;
  /** Its rate need not be the timeline's. */
  grid: PieceGrid;
  /**
   * A filter graph between two labels, which come with their brackets. Its timestamps are those of
   * the whole result, and it must give one frame for each that it gets.
   */
  picture: (from: string, to: string) => string;
  /** The video encoder and its options. */
  videoOptions: readonly string[];
  /** Null: pieces of video alone, as a silent source gives anyway. */
  sound: PieceSound | null;
}

/**
 * The ffmpeg command for one piece. The seek aims `margin` seconds before it, and if that still
 * lands too late, no frame at all comes out. `output` is the muxer's options and the destination.
 */
export function pieceCommand(
  recipe: PieceRecipe,
  piece: number,
  margin: number,
  output: readonly string[],
): AvCommand {
  const { source, timeline, grid, sound } = recipe;
  const [given, ...others] = source.inputs;
  if (!given) throw new Error('A piece needs an input.');
  const main = timeline.hasFullHeader ? withOptions(given, SKIP_ANALYSIS) : given;
  // A frame that is up to half a frame late still takes this place on the grid.
  const pictureFrom = grid.timeOf(grid.framesOf(piece).first + 0.25) - margin;
  const isSeeking = piece > 0 && pictureFrom > timeline.video.start;
  // Building the graph anew when the frame size changes would lose the frames inside it.
  const steady = withOptions(main, ['-reinit_filter:v', '0']);
  const inputs = [isSeeking ? from(steady, timeline.origin + pictureFrom) : steady, ...others];
  const graph = [
    `[0:${timeline.video.index}]${pictureCut(recipe, piece, isSeeking).join(',')}[piece]`,
    recipe.picture('[piece]', '[picture]'),
  ];
  const streams = ['-map', '[picture]', '-fps_mode', 'passthrough', ...recipe.videoOptions];

  if (sound && timeline.audio) {
    const packets = grid.packetsOf(piece, sound.sampleRate);
    const cut = cutSound(timeline.origin, timeline.audio, packets, sound);
    const soundFrom = cut.from - SOUND_MARGIN_SECONDS[timeline.isIndexed ? 'indexed' : 'unindexed'];
    // The sound starts earlier. Read along with the picture, it could cost decoding one more GOP.
    if (isSeeking) inputs.push(soundFrom > 0 ? from(main, timeline.origin + soundFrom) : main);
    const label = `[${isSeeking ? inputs.length - 1 : 0}:${timeline.audio.index}]`;
    graph.push(`${label}${cut.filters.join(',')}[sound]`);
    streams.push('-map', '[sound]', ...sound.options, '-bsf:a', cut.dropper);
  }
  const args = [
    '-copyts',
    '-filter_complex',
    graph.join(';'),
    ...streams,
    ...SEGMENT_ARGS,
    ...output,
  ];
  return { ...source, inputs, args };
}

/** The seek is inexact on purpose: it also delivers the frame that is on screen at that time. */
function from(input: AvInput, timestamp: number): AvInput {
  const seek = ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', timestamp.toFixed(6)];
  return withOptions(input, seek);
}

function withOptions(input: AvInput, options: readonly string[]): AvInput {
  return { ...input, options: [...(input.options ?? []), ...options] };
}

/** The source's timestamps survive the seek, so `fps` makes the same choices in every piece. */
function pictureCut({ timeline, grid }: PieceRecipe, piece: number, isSeeking: boolean): string[] {
  const { first, end } = grid.framesOf(piece);

  const lastAt = Math.floor(timeline.video.lastAt * perSecond(grid.rate));
  const slack = Math.ceil(END_SLACK_SECONDS * perSecond(grid.rate));
  const held = Math.max(0, grid.frames - lastAt) + slack;
  return [
    // Some decoders make up grey pictures until they meet a keyframe.
    ...(isSeeking && !timeline.isIndexed ? ['select=key+selected_n'] : []),
    `setpts=PTS-round(${timeline.origin.toFixed(6)}/TB)`,
    `fps=${formatRate(grid.rate)}:eof_action=pass${isSeeking ? '' : ':start_time=0'}`,
    // Only the last frame is held, so a source that breaks off gives a short piece, not a frozen one.
    ...(end + slack > lastAt ? [`tpad=stop=${held}:stop_mode=clone`] : []),
    `trim=start_pts=${first}`,
    `setpts='if(eq(STARTPTS,${first}),PTS,${end})'`,
    `trim=end_pts=${end}`,
    // Costs nothing until the frame size changes, as a browser's recording may, and then undoes that.
    'scale=iw:ih',
  ];
}
