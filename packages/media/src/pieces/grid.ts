import { perSecond, type FrameRate } from '../video/frame-rate.ts';

/** The samples in one AAC packet. */
export const PACKET_SAMPLES = 1024;

/** A shorter tail joins the piece before it. */
const SHORTEST_TAIL_SECONDS = 0.5;

/** From `first` up to, not including, `end`. */
export interface Span {
  first: number;
  end: number;
}

/**
 * Where a video is cut. Every cut follows from the piece's number alone and falls on a whole frame
 * and a whole AAC packet, so pieces that are made apart have no gap or overlap.
 */
export class PieceGrid {
  readonly frames: number;
  readonly count: number;
  /** The frames in a piece, times `rate.seconds`. Kept whole, so that no cut is rounded twice. */
  private readonly stride: number;

  constructor(
    readonly rate: FrameRate,
    duration: number,
    pieceSeconds: number,
  ) {
    this.frames = Math.max(1, Math.round(duration * perSecond(rate)));
    this.stride = Math.max(rate.seconds, Math.round(pieceSeconds * rate.frames));
    const last = Math.floor(((this.frames - 1) * rate.seconds) / this.stride);
    const tail = this.timeOf(this.frames - this.cutBefore(last));
    this.count = last > 0 && tail < SHORTEST_TAIL_SECONDS ? last : last + 1;
  }

  framesOf(piece: number): Span {
    const end = piece === this.count - 1 ? this.frames : this.cutBefore(piece + 1);
    return { first: this.cutBefore(piece), end };
  }

  packetsOf(piece: number, sampleRate: number): Span {
    const { frames, seconds } = this.rate;
    const packetAt = (frame: number): number =>
      Math.ceil((frame * seconds * sampleRate) / (frames * PACKET_SAMPLES));
    const { first, end } = this.framesOf(piece);
    return { first: packetAt(first), end: packetAt(end) };
  }

  secondsOf(piece: number): number {
    const { first, end } = this.framesOf(piece);
    return this.timeOf(end - first);
  }

  timeOf(frame: number): number {
    return (frame * this.rate.seconds) / this.rate.frames;
  }

  private cutBefore(piece: number): number {
    return Math.ceil((piece * this.stride) / this.rate.seconds);
  }
}
