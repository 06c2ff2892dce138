import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { LogEntry } from '../av/command.ts';
import { runFfmpeg } from '../av/ffmpeg.ts';
import { forEachLine } from '../av/output.ts';
import { MediaError } from '../media-file.ts';
import { pieceCommand, type PieceRecipe } from './command.ts';
import { FrameCounter, TRANSPORT_STREAM_OPTIONS } from './transport-stream.ts';

/**
 * Seconds before a piece to seek to, tried in turn. An index is by decode time, which may be far
 * from display time after a still. Without an index, a seek must pass the keyframe by itself.
 */
const MARGINS = { indexed: [0, 2, 15, 120, 1000], unindexed: [2.5, 11, 60, 300] };

interface Attempt {
  frames: number;
  log: LogEntry[];
}

/**
 * Encodes a piece into a file. `output` is the muxer's options and a name relative to the source's
 * `cwd`. It rejects with a `MediaError` unless every frame of the piece is there.
 */
export async function encodePiece(
  recipe: PieceRecipe,
  piece: number,
  output: readonly string[],
  progress?: (share: number) => void,
): Promise<void> {
  await untilItStarts(recipe, piece, async (margin, expected) => {
    let frames = 0;
    const command = pieceCommand(recipe, piece, margin, ['-progress', 'pipe:1', '-y', ...output]);
    const log = await runFfmpeg(command, (stdout) =>
      forEachLine(stdout, (line) => {
        if (!line.startsWith('frame=')) return;
        frames = Number(line.slice('frame='.length));
        progress?.(frames / expected);
      }),
    );
    return { frames, log };
  });
}

/**
 * Yields a piece as MPEG-TS while it is being encoded, and throws at the end unless it was whole.
 * ffmpeg starts with the first read, and is gone when the iteration has ended in any way.
 */
export async function* streamPiece(recipe: PieceRecipe, piece: number): AsyncGenerator<Buffer> {
  const output = new PassThrough();
  const leaving = new AbortController();
  const signal = AbortSignal.any([recipe.source.signal, leaving.signal]);
  const stoppable = { ...recipe, source: { ...recipe.source, signal } };
  const encoding = untilItStarts(recipe, piece, async (margin) => {
    const counter = new FrameCounter();
    const muxer = [...TRANSPORT_STREAM_OPTIONS, 'pipe:1'];
    const log = await runFfmpeg(pieceCommand(stoppable, piece, margin, muxer), (stdout) =>
      pipeline(stdout, (chunks) => ifItHasFrames(chunks, counter), output, { end: false, signal }),
    );
    return { frames: counter.frames, log };
  }).finally(() => output.end());
  const settled = encoding.catch(() => undefined);
  try {
    yield* output as AsyncIterable<Buffer>;
    await encoding;
  } finally {
    leaving.abort();
    await settled;
  }
}

/** Holds bytes back until a frame is among them, since an attempt without one is made again. */
async function* ifItHasFrames(
  chunks: AsyncIterable<Buffer>,
  counter: FrameCounter,
): AsyncGenerator<Buffer> {
  const held: Buffer[] = [];
  for await (const chunk of chunks) {
    counter.add(chunk);
    held.push(chunk);
    if (counter.frames > 0) yield* held.splice(0);
  }
}

async function untilItStarts(
  { timeline, grid }: PieceRecipe,
  piece: number,
  attempt: (margin: number, expected: number) => Promise<Attempt>,
): Promise<void> {
  const { first, end } = grid.framesOf(piece);
  const expected = end - first;
  let last: Attempt = { frames: 0, log: [] };
  for (const margin of MARGINS[timeline.isIndexed ? 'indexed' : 'unindexed']) {
    last = await attempt(margin, expected);
    if (last.frames > 0 || margin >= grid.timeOf(first)) break;
  }
  if (last.frames === expected) return;
  const cause = last.log.find((entry) => entry.isError);
  const found = `${last.frames} of the ${expected} frames from ${grid.timeOf(first).toFixed(1)} s on`;
  throw new MediaError(`it gave ${found}${cause ? ` (${cause.text})` : ''}`);
}
