import { forEachPacket } from '../av/packets.ts';
import type { Stream } from '../av/probe.ts';
import type { MediaTarget } from '../media-file.ts';

/** A seek to here lands on the last keyframe. */
const PAST_THE_END = '9999999%';

/** When a stream's last packet starts and ends, in seconds. */
export interface Ending {
  lastAt: number;
  end: number;
}

/**
 * Finds how the streams end, by their index. Only the last keyframe and what follows it are read,
 * unless the file has no index to find that by.
 */
export async function readEndings(
  target: MediaTarget,
  video: Stream,
): Promise<Map<number, Ending>> {
  const read = async (interval: readonly string[]): Promise<Map<number, Ending>> => {
    const endings = new Map<number, Ending>();
    await forEachPacket(target, interval, ({ stream, start, end, isDiscarded }) => {
      const isLater = start > (endings.get(stream)?.lastAt ?? -Infinity);
      if (isLater && !isDiscarded) endings.set(stream, { lastAt: start, end });
    });
    return endings;
  };
  // Some demuxers refuse the seek. What else is wrong shows again when the whole file is read.
  const tail = await read(['-read_intervals', PAST_THE_END]).catch(() => undefined);
  return tail?.has(video.index) ? tail : read([]);
}
