import { scanPackets, type PacketScan } from '../av/packets.ts';
import { lacksDuration, probe, type Probe, type Stream } from '../av/probe.ts';
import { displayedSize, hasAlpha, rotationOf } from '../av/stream-meta.ts';
import { MediaError, type MediaTarget } from '../media-file.ts';
import { secondsOnClock } from '../numbers.ts';
import type { Size } from '../resize.ts';
import { steadyRateOf, type FrameRate } from './frame-rate.ts';

interface Track {
  codec: string;
  /** Its first timestamp, in seconds. */
  start: number;
  /** Seconds, from its own start. */
  duration: number;
  /** As ffprobe tells of it. */
  stream: Stream;
}

/** The size is as displayed, after rotation and pixel aspect. */
export interface VideoTrack extends Track, Size {
  /** Clockwise. ffmpeg turns the frames upright as it decodes them. */
  rotation: number;
  /** Where it varies, a constant rate that loses few frames and repeats few. */
  frameRate: FrameRate;
  /** The transfer function, if it is PQ or HLG. */
  hdrTransfer: string | null;
  hasAlpha: boolean;
}

export interface AudioTrack extends Track {
  sampleRate: number;
  channels: number;
}

/** A file's first video and audio streams, which are `V:0` and `a:0` to ffmpeg. */
export interface Source {
  /** The demuxer, such as `matroska,webm`, `mpegts` or `gif`. */
  container: string;
  /** The first timestamp of any stream, in seconds. */
  start: number;
  /** Seconds. It is measured where the header doesn't state it. */
  duration: number;
  video: VideoTrack | null;
  audio: AudioTrack | null;
}

export function hdrTransferOf(transfer: string | null): string | null {
  return transfer === 'smpte2084' || transfer === 'arib-std-b67' ? transfer : null;
}

/** Of audio, video, and animated GIF and PNG. It rejects with a `MediaError` for anything else. */
export async function describeSource(target: MediaTarget, probed?: Probe): Promise<Source> {
  const header = probed ?? (await probe(target));
  const [[video], [audio]] = [header.video, header.audio];

  const scan = lacksDuration(header) ? await scanPackets(target) : null;
  // Matroska states where the file ends, and not how long it is.
  const stated =
    (header.duration ?? 0) - (header.container.startsWith('matroska') ? header.start : 0);
  const duration = scan?.duration ?? Math.max(0, stated);
  const { maxMediaSeconds } = target.limits;
  if (duration > maxMediaSeconds) {
    const limit = `${maxMediaSeconds} s (MILLRACE_MAX_MEDIA_SECONDS)`;
    throw new MediaError(`it lasts ${Math.ceil(duration)} s, over the limit of ${limit}`);
  }
  const trackOf = (stream: Stream): Track => {
    const start = stream.start_time ?? header.start;
    const end = scan?.ends.get(stream.index) ?? endOf(stream, start) ?? header.start + duration;
    return { codec: stream.codec_name ?? '', start, duration: Math.max(0, end - start), stream };
  };
  return {
    container: header.container,
    start: header.start,
    duration,
    video: video ? videoOf(trackOf(video), scan) : null,
    audio: audio ? audioOf(trackOf(audio)) : null,
  };
}

/** Matroska has a stream's end in a tag, as `00:01:02.500000000`. */
function endOf({ duration, tags }: Stream, start: number): number | null {
  if (duration !== null) return start + duration;
  const { DURATION: end = '' } = tags;
  return (/^\d+:\d\d:[\d.]+$/.test(end) && secondsOnClock(end)) || null;
}

function videoOf(track: Track, scan: PacketScan | null): VideoTrack | null {
  const { stream, duration } = track;
  const size = displayedSize(stream);
  if (!size) return null;
  const frames = scan?.counts.get(stream.index);
  const average = frames && duration > 0 ? frames / duration : stream.avg_frame_rate;
  return {
    ...track,
    ...size,
    rotation: rotationOf(stream),
    frameRate: steadyRateOf({ ...stream, avg_frame_rate: average }),
    hdrTransfer: hdrTransferOf(stream.color_transfer),
    hasAlpha: hasAlpha(stream),
  };
}

function audioOf(track: Track): AudioTrack | null {
  const { sample_rate: sampleRate, channels } = track.stream;
  return sampleRate && channels ? { ...track, sampleRate, channels } : null;
}
