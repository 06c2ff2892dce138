import type { Meta } from '@millrace/assembly';
import { aspectRatio, rounded } from '../numbers.ts';
import type { Size } from '../resize.ts';
import { isInterlaced, type Probe, type Stream } from './probe.ts';

/** MPEG-1 fills its bitrate field with ones to say that the rate varies. */
const MPEG1_VARIABLE_BITRATE = 0x3ffff * 400;

/** Level 4.1 is stored as 41 in H.264 and as 123 in HEVC. */
const LEVEL_SCALES: Readonly<Record<string, number>> = { h264: 10, hevc: 30 };
const ALPHA_FORMATS = /^(yuva|ya|gbrap|rgba|bgra|argb|abgr|ayuv)/;

export function soundMeta(found?: Probe): Meta {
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

export function pictureMeta(found?: Probe): Meta {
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
    encoding_level: video ? levelOf(video) : null,
    has_alpha_channel: video ? hasAlpha(video) : null,
    colortransfer: video?.color_transfer ?? null,
    colorprimaries: video?.color_primaries ?? null,
    seekable: null,
    num_subtitles: found?.subtitles.length ?? null,
  };
}

export function pictureExtras(video: Stream, extras: readonly string[]): Meta {
  return {
    ...(extras.includes('colorspace') && { colorspace: video.color_space }),
    ...(extras.includes('interlaced') && { interlaced: isInterlaced(video) }),
  };
}

function levelOf({ codec_name, level }: Stream): string | null {
  const scale = LEVEL_SCALES[codec_name ?? ''];
  if (level === null) return null;
  return scale ? (level / scale).toFixed(1) : String(level);
}

/** WebM keeps alpha beside the picture, so only a tag tells of it. */
export function hasAlpha({ pix_fmt, tags }: Stream): boolean {
  return ALPHA_FORMATS.test(pix_fmt ?? '') || (tags.alpha_mode ?? tags.ALPHA_MODE) === '1';
}

export function displayedSize(video: Stream): Size | undefined {
  if (!video.width || !video.height) return undefined;
  const width = Math.max(1, Math.round(video.width * (video.sample_aspect_ratio ?? 1)));
  const isSideways = rotationOf(video) % 180 === 90;
  return isSideways ? { width: video.height, height: width } : { width, height: video.height };
}

/** Clockwise, from 0 to 359. ffprobe counts the other way. */
export function rotationOf(video: Stream): number {
  const rotation = video.side_data_list.find((data) => data.rotation)?.rotation ?? 0;
  return (360 - (Math.round(rotation) % 360)) % 360;
}
