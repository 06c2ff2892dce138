import type { Size } from '@millrace/media';

/** A raw frame. Nothing changes one once it is made, so it may be shown any number of times. */
export type Frame = Buffer;

export interface FrameFormat extends Size {
  /** With `yuv420p` the sides are even. */
  pixelFormat: 'yuv420p' | 'rgb24';
}

const BLACK_LUMA = 16;
const NEUTRAL_CHROMA = 128;

function planeSizesOf({ width, height, pixelFormat }: FrameFormat): number[] {
  const pixels = width * height;
  return pixelFormat === 'rgb24' ? [pixels * 3] : [pixels, pixels / 4, pixels / 4];
}

export function frameBytesOf(format: FrameFormat): number {
  return planeSizesOf(format).reduce((total, size) => total + size);
}

export function blackFrame(format: FrameFormat): Frame {
  const frame = Buffer.alloc(frameBytesOf(format));
  if (format.pixelFormat === 'rgb24') return frame;
  return frame.fill(NEUTRAL_CHROMA).fill(BLACK_LUMA, 0, format.width * format.height);
}

/** `front` at a level from 0 to 1, and `back` for the rest. */
export function blended(back: Frame, front: Frame, level: number): Frame {
  const frame = Buffer.allocUnsafeSlow(front.length);
  const weight = Math.round(level * 256);
  for (let at = 0; at < frame.length; at++) {
    const from = back[at] as number;
    frame[at] = from + ((((front[at] as number) - from) * weight + 128) >> 8);
  }
  return frame;
}

/** Frames of one width, from top to bottom. */
export function piled(rows: readonly { frame: Frame; format: FrameFormat }[]): Frame {
  const planes: Buffer[][] = [];
  for (const { frame, format } of rows) {
    let at = 0;
    for (const [plane, size] of planeSizesOf(format).entries()) {
      (planes[plane] ??= []).push(frame.subarray(at, (at += size)));
    }
  }
  return Buffer.concat(planes.flat());
}

/** Cuts a stream of bytes into frames. */
export async function* framesIn(
  chunks: AsyncIterable<Buffer>,
  format: FrameFormat,
): AsyncGenerator<Frame> {
  const size = frameBytesOf(format);
  let frame = Buffer.allocUnsafeSlow(size);
  let filled = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const copied = chunk.copy(frame, filled, at);
      at += copied;
      filled += copied;
      if (filled < size) continue;
      yield frame;
      [frame, filled] = [Buffer.allocUnsafeSlow(size), 0];
    }
  }
}
