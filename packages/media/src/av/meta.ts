import { AssemblyError, type Meta } from '@millrace/assembly';
import { MediaError, type MediaTarget } from '../media-file.ts';
import { avInputOf } from './command.ts';
import { readMeanVolume } from './levels.ts';
import { scanPackets } from './packets.ts';
import { lacksDuration, probe, type Probe } from './probe.ts';
import { pictureExtras, pictureMeta, soundMeta } from './stream-meta.ts';
import { tagMeta } from './tags.ts';

/** Containers that may hold either: the type with video, then the type without. */
const CONTAINERS: readonly [string, string][] = [
  ['video/mp4', 'audio/mp4'],
  ['video/quicktime', 'audio/mp4'],
  ['video/x-m4v', 'audio/mp4'],
  ['video/webm', 'audio/webm'],
  ['video/x-matroska', 'audio/x-matroska'],
  ['video/ogg', 'audio/ogg'],
  ['video/3gpp', 'audio/3gpp'],
  ['video/3gpp2', 'audio/3gpp2'],
  ['video/x-ms-wmv', 'audio/x-ms-wma'],
  ['video/mp2t', 'audio/mp2t'],
  ['video/x-flv', 'audio/x-flv'],
  ['video/x-msvideo', 'audio/x-msvideo'],
  ['application/vnd.rn-realmedia', 'audio/x-pn-realaudio'],
];

/** Notes for a synthesiser, with no stream to probe. */
const SCORES = new Set(['audio/midi', 'audio/x-it', 'audio/x-s3m', 'audio/x-xm']);
const OTHER_CONTAINERS = new Set([
  'application/ogg',
  'application/mxf',
  'application/vnd.rn-realmedia',
]);

export function isAudioOrVideo(mime: string): boolean {
  return /^(audio|video)\//.test(mime) ? !SCORES.has(mime) : OTHER_CONTAINERS.has(mime);
}

export function unknownAvMeta(mime: string): Meta {
  return { ...soundMeta(), ...(mime.startsWith('audio/') ? {} : pictureMeta()), ...tagMeta([]) };
}

export async function readAvMeta(
  target: MediaTarget,
  sniffed: string,
  extras: readonly string[],
): Promise<{ mime: string; meta: Meta }> {
  const header = await probe(target);
  const [video] = header.video;

  const found = lacksDuration(header) ? await measured(target, header) : header;
  const container = sniffed === 'application/ogg' ? 'video/ogg' : sniffed;
  const names = CONTAINERS.find((pair) => pair.includes(container));
  // Ogg keeps a song's tags on its stream. In a film, a stream's tags are about that track alone.
  const tags = [header.tags, ...(video ? [] : header.audio.map((stream) => stream.tags))];
  const meta = {
    ...soundMeta(found),
    ...(video && { ...pictureMeta(found), ...pictureExtras(video, extras) }),
    ...(video && { seekable: header.duration !== null }),
    ...tagMeta(tags),
    ...(extras.includes('mean_volume') && { mean_volume: await meanVolume(target, header) }),
  };
  return { mime: names?.[video ? 0 : 1] ?? sniffed, meta };
}

/** Sound that can't be decoded in time leaves the rest of the metadata as good as it is. */
async function meanVolume(target: MediaTarget, { audio }: Probe): Promise<number | null> {
  if (audio.length === 0) return null;
  const { file, limits, signal } = target;
  const inputs = [await avInputOf(file)];
  try {
    return await readMeanVolume({ inputs, subject: file.name, limits, signal });
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof MediaError || error instanceof AssemblyError) return null;
    throw error;
  }
}

/** A browser writes a recording's header first, so its length and rates have to be counted. */
async function measured(target: MediaTarget, header: Probe): Promise<Probe> {
  const { duration, counts } = await scanPackets(target);
  if (duration === null) return header;
  const video = header.video.map((stream) => ({
    ...stream,
    avg_frame_rate: stream.avg_frame_rate ?? (counts.get(stream.index) ?? 0) / duration,
  }));
  return { ...header, duration, bitrate: Math.round((target.file.size * 8) / duration), video };
}
