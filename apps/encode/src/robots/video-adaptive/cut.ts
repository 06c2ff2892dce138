import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codecsOfMp4, mp4CopyArgs, planPicture, readCodecs, runEncode } from '@millrace/media';
import { measureBandwidth, type Bandwidth, type MeasuredSegment, type Size } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { MODERN_VIDEO_CODECS, type Layout, type Params, type Track } from './layout.ts';

export interface Segment extends MeasuredSegment {
  name: string;
}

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
}

type Container = Layout['container'];

export const INIT_NAME = 'init.mp4';
export const SEGMENT_PREFIX = 'seg__';
const INDEX_NAME = 'index.m3u8';

const STREAMABLE_AUDIO: Readonly<Record<Container, readonly string[]>> = {
  mpegts: ['aac', 'ac3', 'eac3', 'mp3'],
  fmp4: ['aac', 'ac3', 'eac3', 'opus'],
};

/**
 * ffmpeg would move each rendition by its own decoding delay, and they would no longer agree on the
 * time. MP4 takes the negative times in an edit list; MPEG-TS starts late enough to have none.
 */
const CONTAINER_ARGS: Readonly<Record<Container, readonly string[]>> = {
  mpegts: ['-output_ts_offset', '10', '-hls_segment_filename', `${SEGMENT_PREFIX}%d.ts`],
  fmp4: ['-hls_fmp4_init_filename', INIT_NAME, '-hls_segment_filename', `${SEGMENT_PREFIX}%d.m4s`],
};

export async function cutTrack(
  run: RobotRun<Params>,
  track: Track,
  { container, folder }: { container: Container; folder: string },
): Promise<CutTrack> {
  const { args: videoArgs, size } = planVideo(run, track);
  const { args: audioArgs, codec: audioCodec } = planAudio(run, track, container);
  const args = [
    ...videoArgs,
    ...audioArgs,
    ...['-map_metadata', '-1', '-map_chapters', '-1', '-avoid_negative_ts', 'disabled'],
    ...['-f', 'hls', '-hls_time', String(run.params.segment_duration), '-hls_playlist_type', 'vod'],
    ...['-hls_segment_type', container, ...CONTAINER_ARGS[container], INDEX_NAME],
  ];
  const scratch = await runEncode(run, { inputs: [track.input], args, seconds: track.duration });
  const segments = await segmentsIn(scratch);
  const opening = join(scratch, container === 'fmp4' ? INIT_NAME : `${SEGMENT_PREFIX}0.ts`);
  const { limits, signal } = run;
  const source = { inputs: [{ path: opening }], subject: track.file.name, limits, signal };
  const codecs =
    container === 'fmp4'
      ? codecsOfMp4(await readFile(opening))
      : await readCodecs(source, audioCodec);
  const bandwidth = measureBandwidth(segments);
  return { ...track, folder, scratch, segments, bandwidth, codecs, size };
}

function planVideo(run: RobotRun<Params>, { video }: Track): { args: string[]; size: Size | null } {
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
  const { frames, seconds } = video.frameRate;
  const args = [
    ...['-map', '0:V:0', '-vf', [`fps=${frames}/${seconds}`, ...filters].join(',')],
    ...['-c:v', 'libx264', '-preset', 'veryfast'],
    ...['-force_key_frames', `expr:gte(t,n_forced*${run.params.segment_duration})`],
  ];
  return { args, size: canvas };
}

function planAudio(
  run: RobotRun<Params>,
  { audio }: Track,
  container: Container,
): { args: string[]; codec?: string } {
  if (!audio) return { args: [] };
  const { codec } = audio;
  if (STREAMABLE_AUDIO[container].includes(codec)) {
    const filters = container === 'fmp4' ? mp4CopyArgs(codec) : [];
    return { args: ['-map', '0:a:0', '-c:a', 'copy', ...filters], codec };
  }
  warnOfEncoding(run, `${codec} audio`, 'AAC');
  return { args: ['-map', '0:a:0', '-c:a', 'aac'], codec: 'aac' };
}

function warnOfEncoding({ file, warn }: RobotRun<Params>, found: string, codec: string): void {
  warn(`${JSON.stringify(file.name)} has ${found}, which was encoded as ${codec} to be streamed.`);
}

async function segmentsIn(scratch: string): Promise<Segment[]> {
  const index = await readFile(join(scratch, INDEX_NAME), 'utf8');
  const segments: Segment[] = [];
  for (const [, seconds, name = ''] of index.matchAll(/^#EXTINF:([\d.]+),\n(.+)$/gm)) {
    const { size } = await stat(join(scratch, name));
    segments.push({ name, size, duration: Number(seconds) });
  }
  return segments;
}
