import { z } from 'zod';
import { MediaError, type MediaTarget } from '../media-file.ts';
import type { LogEntry } from './command.ts';
import { runFfprobe } from './ffprobe.ts';
import { readAtMost } from './output.ts';
import { remember } from './remember.ts';
import type { Tags } from './tags.ts';

/** ffprobe writes numbers as text, ratios as `30000/1001` or `4:3`, and the unknown as 0 or `N/A`. */
const quantity = z
  .union([z.string(), z.number()])
  .optional()
  .transform((value) => {
    const [numerator, denominator = 1] = String(value).split(/[/:]/);
    const result = Number(numerator) / Number(denominator);
    return Number.isFinite(result) && result > 0 ? result : null;
  });
/** Unlike a quantity, a time may be 0 or less. */
const moment = z.coerce.number().nullable().catch(null);
const label = z.string().nullable().default(null);
const tags = z.record(z.string(), z.string()).default({});

const streamSchema = z.object({
  index: z.number(),
  codec_type: label,
  codec_name: label,
  profile: label,
  level: quantity,
  pix_fmt: label,
  color_range: label,
  color_space: label,
  color_transfer: label,
  color_primaries: label,
  field_order: label,
  width: quantity,
  height: quantity,
  sample_aspect_ratio: quantity,
  avg_frame_rate: quantity,
  r_frame_rate: quantity,
  nb_frames: quantity,
  time_base: quantity,
  start_time: moment,
  duration: quantity,
  bit_rate: quantity,
  sample_rate: quantity,
  channels: quantity,
  channel_layout: label,
  bits_per_sample: quantity,
  bits_per_raw_sample: quantity,
  tags,
  disposition: z.object({ attached_pic: z.number() }).optional(),
  side_data_list: z.array(z.object({ rotation: z.number().optional() })).default([]),
});
export type Stream = z.infer<typeof streamSchema>;

const outputSchema = z.object({
  streams: z.array(streamSchema),
  format: z.object({
    format_name: z.string(),
    start_time: moment,
    duration: quantity,
    bit_rate: quantity,
    tags,
  }),
});

const ENTRIES = [
  `stream=${Object.keys(streamSchema.shape).join(',')}`,
  'stream_disposition=attached_pic',
  'stream_side_data=rotation',
  'format=format_name,start_time,duration,bit_rate',
  'stream_tags',
  'format_tags',
].join(':');

/** The size of the tags is the file's to choose. */
const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;

export interface Probe {
  /** The demuxer's name, such as `mpegts` or `matroska,webm`. */
  container: string;
  /** Seconds: the first timestamp of any stream. */
  start: number;
  /** Seconds, as the header states them. A live recording's header states none. */
  duration: number | null;
  bitrate: number | null;
  /** Without cover art, which containers store as a video stream of one frame. */
  video: Stream[];
  audio: Stream[];
  subtitles: Stream[];
  hasArtwork: boolean;
  tags: Tags;
  log: LogEntry[];
}

/** Reads a file's header. `options` may ask ffprobe to do more on the way. */
export function probe(target: MediaTarget, options: readonly string[] = []): Promise<Probe> {
  return remember(target, ['header', ...options], () => readHeader(target, options));
}

async function readHeader(target: MediaTarget, options: readonly string[]): Promise<Probe> {
  let json = '';
  const log = await runFfprobe(
    target,
    [...options, '-show_entries', ENTRIES, '-of', 'json'],
    async (stdout) => (json = (await readAtMost(stdout, MAX_OUTPUT_BYTES)).toString()),
  );
  const { streams, format } = outputSchema.parse(JSON.parse(json));
  const tracks = streams.filter((stream) => !stream.disposition?.attached_pic);
  const video = tracks.filter((stream) => stream.codec_type === 'video');
  const audio = tracks.filter((stream) => stream.codec_type === 'audio');
  if (!video.some((stream) => stream.width) && !audio.some((stream) => stream.channels)) {
    throw new MediaError('the container holds no readable audio or video');
  }
  return {
    container: format.format_name,
    start: format.start_time ?? 0,
    duration: format.duration,
    bitrate: format.bit_rate,
    video,
    audio,
    subtitles: tracks.filter((stream) => stream.codec_type === 'subtitle'),
    hasArtwork: tracks.length < streams.length,
    tags: format.tags,
    log,
  };
}

/** Whether the duration is a guess from the file's size, as for an MP3 without a Xing header. */
export function isEstimated({ log }: Probe): boolean {
  return log.some((entry) => entry.text.includes('Estimating duration from bitrate'));
}

/** Whether only the packets can tell how long the file is. */
export function lacksDuration(header: Probe): boolean {
  return header.duration === null || (header.video.length === 0 && isEstimated(header));
}

export function isInterlaced({ field_order }: Pick<Stream, 'field_order'>): boolean {
  return /^[tb]{2}$/.test(field_order ?? '');
}
