import { formatRate, type StreamEncoding, type VideoEncoding } from '@millrace/media';

/** `before` are the robot's own filters. */
export function audioFilterArgs(
  audio: StreamEncoding | null,
  before: readonly string[] = [],
): string[] {
  const filters = [...before, ...(audio?.filters ?? [])];
  return filters.length > 0 ? ['-af', filters.join(',')] : [];
}

export function mapArgs(streams: readonly string[]): string[] {
  return streams.flatMap((stream) => ['-map', stream]);
}

/** The rate and the pixel format as options, for where the user's filters come after the robot's. */
export function frameFormatArgs(video: VideoEncoding | null): string[] {
  if (!video || video.codec === 'copy') return [];
  const { frameRate, maxFrameRate, pixelFormat, codec } = video;
  const rate = frameRate ?? maxFrameRate;
  return [
    ...(rate ? [frameRate ? '-r' : '-fpsmax', formatRate(rate)] : []),
    ...(codec === 'gif' ? [] : ['-pix_fmt', pixelFormat]),
  ];
}
