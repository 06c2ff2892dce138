import type { Encoding, Size } from '@millrace/media';
import type { Ceiling } from './h264.ts';

/** In kbit/s. It gives 720p about the ceiling of its preset. */
const CEILING_PER_PIXEL = 0.0036;
/** A ceiling leaves this much room above a target bitrate. */
const HEADROOM = 1.5;
const BUFFER_SECONDS = 2;

export const DEFAULT_AUDIO_KBITS = 128;
/** AAC's bitrate is an average, and every packet gets a header. */
const AUDIO_MARGIN = 1.2;

/** MPEG-TS sends 184 bytes in 188, and gives each frame a header and up to a packet of padding. */
const PACKET_OVERHEAD = 188 / 184;
const FRAME_OVERHEAD_BITS = 8 * 220;
/** The tables, the parameter sets and the encoder's signature. */
const FIXED_OVERHEAD_BITS = 16_000;

const PREFIXES: Readonly<Record<string, number>> = { k: 1, K: 1, M: 1000, G: 1_000_000 };

/** Reads an option such as `3300k`, `2.5M` or `800000` as kbit. */
export function kbitsOf({ options }: Encoding, name: string): number | undefined {
  const [, digits, prefix = ''] = /^([\d.]+)([kKMG])?/.exec(String(options.get(name))) ?? [];
  return Math.ceil(Number(digits) * (PREFIXES[prefix] ?? 0.001)) || undefined;
}

/** Every variant gets one, since nothing else bounds a segment that has not been encoded. */
export function ceilingOf(encoding: Encoding, { width, height }: Size): Ceiling {
  const target = kbitsOf(encoding, 'b:v');
  const fallback = target ? target * HEADROOM : Math.max(100, width * height * CEILING_PER_PIXEL);
  const rate = kbitsOf(encoding, 'maxrate') ?? Math.ceil(fallback);
  return { rate, buffer: kbitsOf(encoding, 'bufsize') ?? rate * BUFFER_SECONDS };
}

/** A segment that is cut short gets less to spend, or it would have the highest bitrate by far. */
export function ceilingForShare({ rate, buffer }: Ceiling, share: number): Ceiling {
  return { rate, buffer: Math.ceil(buffer * Math.min(1, share)) };
}

/** The bits a second that no segment exceeds. Each is a stream of its own, with a buffer to spend. */
export function peakBandwidth(
  { rate, buffer }: Ceiling,
  audioKbits: number,
  frameRate: number,
  segmentSeconds: number,
): number {
  const kbits = rate + buffer / segmentSeconds + audioKbits * AUDIO_MARGIN;
  const overhead = frameRate * FRAME_OVERHEAD_BITS + FIXED_OVERHEAD_BITS;
  return Math.ceil(kbits * 1000 * PACKET_OVERHEAD + overhead);
}
