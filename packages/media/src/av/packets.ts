import type { MediaTarget } from '../media-file.ts';
import type { LogEntry } from './command.ts';
import { forEachRow } from './ffprobe.ts';
import { remember } from './remember.ts';

/** Its times are in seconds. */
interface Packet {
  stream: number;
  start: number;
  end: number;
  /** Whether an edit list hides it. */
  isDiscarded: boolean;
}

export interface PacketScan {
  /** Seconds from the start of the first packet to the end of the last. */
  duration: number | null;
  /** Packets, by the index of their stream. */
  counts: Map<number, number>;
  /** The second at which each stream's last packet ends, by its index. */
  ends: Map<number, number>;
  log: LogEntry[];
}

/** Reads the whole file without decoding it. */
export function scanPackets(target: MediaTarget): Promise<PacketScan> {
  return remember(target, ['packets'], () => readPackets(target));
}

async function readPackets(target: MediaTarget): Promise<PacketScan> {
  const counts = new Map<number, number>();
  const ends = new Map<number, number>();
  let first = Infinity;
  const log = await forEachPacket(target, [], ({ stream, start, end }) => {
    counts.set(stream, (counts.get(stream) ?? 0) + 1);
    first = Math.min(first, start);
    ends.set(stream, Math.max(ends.get(stream) ?? -Infinity, end));
  });
  const last = Math.max(...ends.values());
  return { duration: last > first ? last - first : null, counts, ends, log };
}

/** Leaves out those that have no time. `options` may choose a part of the file. */
export function forEachPacket(
  target: MediaTarget,
  options: readonly string[],
  onPacket: (packet: Packet) => void,
): Promise<LogEntry[]> {
  const entries = 'packet=stream_index,pts_time,dts_time,duration_time,flags';
  return forEachRow(target, [...options, '-show_entries', entries], (row, line) => {
    const [stream = NaN, shown = NaN, decoded = NaN, length] = row;
    const start = Number.isNaN(shown) ? decoded : shown;
    if (Number.isNaN(start)) return;
    onPacket({ stream, start, end: start + (length || 0), isDiscarded: /,[K_]D/.test(line) });
  });
}
