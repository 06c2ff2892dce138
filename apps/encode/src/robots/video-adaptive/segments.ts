import { appendFile, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileAt } from '@millrace/media';
import type { MeasuredSegment } from '../../hls/bandwidth.ts';

export interface Segment extends MeasuredSegment {
  name: string;
}

/** A track's own ticks a second, and the tick at which it starts. */
export interface Clock {
  timescale: number;
  start: number;
}

/** hls.js stalls before a last segment of a packet or two. */
const MIN_TAIL_SECONDS = 0.5;
/** A segment's index is among its first boxes. */
const HEAD_BYTES = 256;

/** Those that ffmpeg's playlist lists, with a short last one added to the one before. */
export async function collectSegments(folder: string, playlistName: string): Promise<Segment[]> {
  const playlist = await readFile(join(folder, playlistName), 'utf8');
  const segments: Segment[] = [];
  for (const [, seconds, name = ''] of playlist.matchAll(/^#EXTINF:([\d.]+),\n(.+)$/gm)) {
    const { size } = await stat(join(folder, name));
    segments.push({ name, size, duration: Number(seconds) });
  }
  const [last, tail] = segments.slice(-2);
  if (!last || !tail || tail.duration >= MIN_TAIL_SECONDS) return segments;
  await appendFile(join(folder, last.name), await readFile(join(folder, tail.name)));
  const duration = Number((last.duration + tail.duration).toFixed(6));
  return [...segments.slice(0, -2), { name: last.name, size: last.size + tail.size, duration }];
}

/** From the index of a fragmented MP4 segment, in the version that ffmpeg writes. */
export async function readClock(path: string): Promise<Clock> {
  const head = await (await fileAt(path, 'segment')).bytes({ start: 0, end: HEAD_BYTES - 1 });
  const index = head.subarray(head.indexOf('sidx'));
  return { timescale: index.readUInt32BE(12), start: Number(index.readBigInt64BE(16)) };
}
