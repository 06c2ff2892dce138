import type { FrameRate } from '@millrace/media';
import type { Frame, FrameFormat } from './frames.ts';

const FOURCC = { yuv420p: 'I420', rgb24: 'RGB\x18' } as const;
const FILE_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 12;
/** ffmpeg makes all the repeats of a frame at once, so they are kept few. */
const MAX_REPEATS = 24;

/**
 * Frames in IVF, the plainest container with timestamps. A frame that stays is not sent again, and
 * so is converted once and not for each time that it shows: ffmpeg's `fps` filter fills the gap.
 * One frame too many marks the end of the last gap, and the reader trims it.
 */
export async function* asIvf(
  frames: AsyncIterable<Frame>,
  format: FrameFormat,
  rate: FrameRate,
): AsyncGenerator<Uint8Array> {
  yield fileHeader(format, rate);
  let sent: { frame: Frame; time: number } | undefined;
  let time = 0;
  for await (const frame of frames) {
    if (frame !== sent?.frame || time - sent.time > MAX_REPEATS) {
      sent = { frame, time };
      yield* [frameHeader(frame, time), frame];
    }
    time++;
  }
  if (sent) yield* [frameHeader(sent.frame, time), sent.frame];
}

function fileHeader({ width, height, pixelFormat }: FrameFormat, rate: FrameRate): Buffer {
  const header = Buffer.alloc(FILE_HEADER_BYTES);
  header.write('DKIF');
  header.writeUInt16LE(FILE_HEADER_BYTES, 6);
  header.write(FOURCC[pixelFormat], 8);
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt32LE(rate.frames, 16);
  header.writeUInt32LE(rate.seconds, 20);
  return header;
}

function frameHeader(frame: Frame, time: number): Buffer {
  const header = Buffer.alloc(FRAME_HEADER_BYTES);
  header.writeUInt32LE(frame.length);
  header.writeBigUInt64LE(BigInt(time), 4);
  return header;
}
