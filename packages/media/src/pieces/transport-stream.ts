const PACKET_BYTES = 188;
const STARTS_UNIT = 0x4000;
const PID_MASK = 0x1fff;
const VIDEO_PID = 0x100;

/**
 * The muxer's options for pieces that can follow each other in one MPEG-TS stream. The flag excuses
 * the packet counters, which restart in each. Tables precede every keyframe, which is often enough.
 */
export const TRANSPORT_STREAM_OPTIONS = [
  ...['-mpegts_copyts', '1', '-mpegts_flags', '+initial_discontinuity'],
  ...['-pat_period', '60', '-sdt_period', '60'],
  ...['-mpegts_start_pid', String(VIDEO_PID), '-f', 'mpegts'],
];

/** Counts the frames of such a stream as it passes. Each starts a unit of the first track. */
export class FrameCounter {
  frames = 0;
  private rest: Buffer = Buffer.alloc(0);

  add(chunk: Buffer): void {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    let at = 0;
    for (; at + PACKET_BYTES <= bytes.length; at += PACKET_BYTES) {
      const header = bytes.readUInt16BE(at + 1);
      if ((header & (STARTS_UNIT | PID_MASK)) === (STARTS_UNIT | VIDEO_PID)) this.frames += 1;
    }
    this.rest = bytes.subarray(at);
  }
}
