import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { formatRate, planPicture, SEGMENT_ARGS, type Bandwidth, type Size } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { runEncode } from '../../ffmpeg/run-encode.ts';
import { measureBandwidth } from '../../hls/bandwidth.ts';
import { codecsOfMp4, mp4CopyArgs, OPENING_ARGS } from '../../hls/codecs.ts';
import { MODERN_VIDEO_CODECS, type Layout, type Track } from './layout.ts';
import type { Params } from './params.ts';
import { collectSegments, readClock, type Clock, type Segment } from './segments.ts';

/** A track, and what has been measured of the segments that it was cut into. */
export interface CutTrack extends Track {
  /** Where its files go, from the folder of the main playlist. */
  folder: string;
  /** Where they lie for now. */
  scratch: string;
  segments: Segment[];
  bandwidth: Required<Bandwidth>;
  codecs: string[];
  /** The pixels of its video as they are stored. */
  size: Size | null;
  /** Null in MPEG-TS. */
  clock: Clock | null;
}

type Container = Layout['container'];

export const INIT_NAME = 'init.mp4';
export const SEGMENT_PREFIX = 'seg__';
const INDEX_NAME = 'index.m3u8';

const STREAMABLE_AUDIO: Readonly<Record<Container, readonly string[]>> = {
  mpegts: ['aac', 'ac3', 'eac3', 'mp3'],
  fmp4: ['aac', 'ac3', 'eac3', 'opus'],
};

const CONTAINER_ARGS: Readonly<Record<Container, readonly string[]>> = {
  mpegts: ['-hls_segment_filename', `${SEGMENT_PREFIX}%d.ts`],
  fmp4: [
    ...['-hls_fmp4_init_filename', INIT_NAME, '-hls_segment_filename', `${SEGMENT_PREFIX}%d.m4s`],
    // True times in the fragments, and no edit list, which players differ in heeding.
    ...['-hls_segment_options', 'movflags=+cmaf+frag_discont'],
  ],
};

export async function cutTrack(
  run: RobotRun<Params>,
  track: Track,
  { container, folder }: { container: Container; folder: string },
): Promise<CutTrack> {
  const { args: videoArgs, size } = segmentVideo(run, track);
  const { args: audioArgs, copied: copiedAudio } = segmentAudio(run, track, container);
  const args = [
    ...videoArgs,
    ...audioArgs,
    ...(container === 'fmp4' ? mp4CopyArgs(copiedAudio) : []),
    ...SEGMENT_ARGS,
    ...['-f', 'hls', '-hls_time', String(run.params.segment_duration), '-hls_playlist_type', 'vod'],
    ...['-hls_segment_type', container, ...CONTAINER_ARGS[container], INDEX_NAME],
  ];
  // MPEG-TS has no header that names its codecs, so the same run writes the start as an MP4 too.
  const opening = [
    ...videoArgs,
    ...audioArgs,
    ...mp4CopyArgs(copiedAudio),
    ...OPENING_ARGS,
    INIT_NAME,
  ];
  const moreOutputs = container === 'mpegts' ? [opening] : [];
  const scratch = await runEncode(run, {
    inputs: [track.input],
    args,
    moreOutputs,
    seconds: track.duration,
  });
  const segments = await collectSegments(scratch, INDEX_NAME);
  const codecs = codecsOfMp4(await readFile(join(scratch, INIT_NAME)));
  const clock =
    container === 'fmp4' ? await readClock(join(scratch, `${SEGMENT_PREFIX}0.m4s`)) : null;
  const bandwidth = measureBandwidth(segments);
  return { ...track, folder, scratch, segments, bandwidth, codecs, size, clock };
}

function segmentVideo(
  run: RobotRun<Params>,
  { video }: Track,
): { args: string[]; size: Size | null } {
  if (!video) return { args: [], size: null };
  const { codec, rotation, stream } = video;
  // Segments have no way to say that their picture is to be turned.
  if (['h264', ...MODERN_VIDEO_CODECS].includes(codec) && rotation === 0) {
    // Apple's players take HEVC only under this tag.
    const tag = codec === 'hevc' ? ['-tag:v', 'hvc1'] : [];
    const size = { width: stream.width ?? video.width, height: stream.height ?? video.height };
    return { args: ['-map', '0:V:0', '-c:v', 'copy', ...tag], size };
  }
  warnOfEncoding(run, rotation === 0 ? `${codec} video` : 'rotated video', 'H.264');
  const { filters, canvas } = planPicture(video, {}, { pixelFormat: 'yuv420p' }, run.limits);

  const args = [
    ...['-map', '0:V:0', '-vf', [`fps=${formatRate(video.frameRate)}`, ...filters].join(',')],
    ...['-c:v', 'libx264', '-preset', 'veryfast'],
    ...['-force_key_frames', `expr:gte(t,n_forced*${run.params.segment_duration})`],
  ];
  return { args, size: canvas };
}

function segmentAudio(
  run: RobotRun<Params>,
  { audio }: Track,
  container: Container,
): { args: string[]; copied?: string } {
  if (!audio) return { args: [] };
  const { codec } = audio;
  if (STREAMABLE_AUDIO[container].includes(codec)) {
    return { args: ['-map', '0:a:0', '-c:a', 'copy'], copied: codec };
  }
  warnOfEncoding(run, `${codec} audio`, 'AAC');
  return { args: ['-map', '0:a:0', '-c:a', 'aac'] };
}

function warnOfEncoding({ file, warn }: RobotRun<Params>, found: string, codec: string): void {
  warn(`${JSON.stringify(file.name)} has ${found}, which was encoded as ${codec} to be streamed.`);
}
