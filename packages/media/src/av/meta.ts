import type { Meta } from '@millrace/assembly';
import { aspectRatio, rounded } from '../numbers.ts';
import type { ProbeTarget } from './ffprobe.ts';
import { probe, scanPackets, type Probe, type Stream } from './probe.ts';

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

/** MPEG-1 fills its bitrate field with ones to say that the rate varies. */
const MPEG1_VARIABLE_BITRATE = 0x3ffff * 400;

export function isAudioOrVideo(mime: string): boolean {
  return /^(audio|video)\//.test(mime) ? !SCORES.has(mime) : OTHER_CONTAINERS.has(mime);
}

export function unknownAvMeta(mime: string): Meta {
  return { ...soundMeta(), ...(mime.startsWith('audio/') ? {} : pictureMeta()) };
}

export async function readAvMeta(
  target: ProbeTarget,
  sniffed: string,
): Promise<{ mime: string; meta: Meta }> {
  const header = await probe(target);
  const found = header.duration === null ? await measured(target, header) : header;
  const hasVideo = found.video.length > 0;
  const container = sniffed === 'application/ogg' ? 'video/ogg' : sniffed;
  const names = CONTAINERS.find((pair) => pair.includes(container));
  return {
    mime: names?.[hasVideo ? 0 : 1] ?? sniffed,
    meta: { ...soundMeta(found), ...(hasVideo ? pictureMeta(found) : {}) },
  };
}

/** A browser writes a recording's header first, so its length and rates have to be counted. */
async function measured(target: ProbeTarget, header: Probe): Promise<Probe> {
  const { duration, counts } = await scanPackets(target);
  if (duration === null) return header;
  const video = header.video.map((stream) => ({
    ...stream,
    avg_frame_rate: stream.avg_frame_rate ?? (counts.get(stream.index) ?? 0) / duration,
  }));
  return { ...header, duration, bitrate: Math.round((target.file.size * 8) / duration), video };
}

function soundMeta(found?: Probe): Meta {
  const audio = found?.audio[0];
  return {
    duration: found?.duration ? rounded(found.duration) : null,
    overall_bitrate: found?.bitrate ?? null,
    audio_codec: audio?.codec_name ?? null,
    audio_bitrate: audio?.bit_rate ?? null,
    audio_samplerate: audio?.sample_rate ?? null,
    audio_channels: audio?.channels ?? null,
    bit_depth: audio?.bits_per_raw_sample ?? audio?.bits_per_sample ?? null,
    has_artwork: found?.hasArtwork ?? null,
    num_audio_streams: found?.audio.length ?? null,
    num_video_streams: found?.video.length ?? null,
  };
}

function pictureMeta(found?: Probe): Meta {
  const video = found?.video[0];
  const size = video && displayedSize(video);
  const framerate = video?.avg_frame_rate ?? video?.r_frame_rate;
  return {
    width: size?.width ?? null,
    height: size?.height ?? null,
    aspect_ratio: size ? aspectRatio(size) : null,
    rotation: video ? rotationOf(video) : null,
    framerate: framerate ? rounded(framerate) : null,
    video_codec: video?.codec_name ?? null,
    video_bitrate: video?.bit_rate === MPEG1_VARIABLE_BITRATE ? null : (video?.bit_rate ?? null),
    pixel_format: video?.pix_fmt ?? null,
    encoding_profile: video?.profile ?? null,
    num_subtitles: found?.subtitles.length ?? null,
  };
}

function displayedSize(video: Stream): { width: number; height: number } | undefined {
  if (!video.width || !video.height) return undefined;
  const width = Math.max(1, Math.round(video.width * (video.sample_aspect_ratio ?? 1)));
  const isSideways = rotationOf(video) % 180 === 90;
  return isSideways ? { width: video.height, height: width } : { width, height: video.height };
}

/** Clockwise, from 0 to 359. ffprobe counts the other way. */
function rotationOf(video: Stream): number {
  const rotation = video.side_data_list.find((data) => data.rotation)?.rotation ?? 0;
  return (360 - (Math.round(rotation) % 360)) % 360;
}
