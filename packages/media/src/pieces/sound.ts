import { PACKET_SAMPLES, type Span } from './grid.ts';
import type { Timeline } from './timeline.ts';

/** An AAC packet overlaps its neighbours, so these are encoded around a piece and then dropped. */
const LEAD_IN_PACKETS = 8;
const LEAD_OUT_PACKETS = 2;
/** The encoder's first packet holds its delay and none of the input. */
const PRIMING_PACKETS = 1;

/** At every usual sample rate, a multiple of 40 ms is a whole number of samples. */
const MARKS_PER_SECOND = 25;

export interface PieceSound {
  sampleRate: number;
  /** They see the timestamps of the whole result, and must not depend on much earlier sound. */
  filters?: readonly string[];
  /** An AAC encoder and its options. */
  options: readonly string[];
}

export interface SoundCut {
  /** The time from which the source's sound is needed. */
  from: number;
  filters: string[];
  /** A bitstream filter that leaves the piece's own packets. */
  dropper: string;
}

/** How to encode exactly `packets` of the AAC stream that the whole sound would give. */
export function cutSound(
  origin: number,
  source: NonNullable<Timeline['audio']>,
  packets: Span,
  { sampleRate, filters: own = [] }: PieceSound,
): SoundCut {
  const firstSample = (packets.first - LEAD_IN_PACKETS) * PACKET_SAMPLES;
  const endSample = (packets.end + LEAD_OUT_PACKETS) * PACKET_SAMPLES;
  const mark = Math.floor((firstSample / sampleRate) * MARKS_PER_SECOND) - 1;
  const markAt = (rate: number): number => Math.round((mark * rate) / MARKS_PER_SECOND);
  const skipped = markAt(sampleRate);
  const { beat } = source;
  const onBeat =
    beat &&
    `round((PTS+NB_SAMPLES-(${beat.offset}))/${beat.samples})*${beat.samples}+(${beat.offset})-NB_SAMPLES`;
  const filters = [
    `asetpts=${onBeat ?? 'PTS'}-(${Math.round(origin * source.sampleRate)})`,
    // The first resampler only lines the sound up with the mark, so the second starts in phase.
    `aresample=${source.sampleRate}:async=1:first_pts=${markAt(source.sampleRate)}`,
    ...own,
    `aresample=${sampleRate}`,
    // Sound that has ended has no timestamps to cut by, so samples are counted and numbered anew.
    'apad',
    `atrim=start_sample=${firstSample - skipped}:end_sample=${endSample - skipped}`,
    `asetpts=N+(${firstSample})`,
  ];
  const margin = PRIMING_PACKETS + LEAD_IN_PACKETS;
  // With no piece before it, the first keeps the packet that its own first one overlaps.
  const firstKept = packets.first === 0 ? margin - 1 : margin;
  const endKept = margin + packets.end - packets.first;
  return {
    from: mark / MARKS_PER_SECOND,
    filters,
    dropper: `noise=amount=0:drop=lt(n\\,${firstKept})+gte(n\\,${endKept})`,
  };
}
