import { streamOfOption, type EncodingParams, type Muxer } from '@millrace/assembly';
import { MediaError } from '../media-file.ts';
import { secondsOnClock } from '../numbers.ts';
import type { Size } from '../resize.ts';
import {
  CONTAINERS,
  MP4_FAMILY,
  muxerForCodec,
  muxerForMime,
  type FileKind,
} from './containers.ts';
import { frameRateOf, type FrameRate } from './frame-rate.ts';
import { mergeOptions, type Options } from './merge-options.ts';
import { PRESETS } from './presets.ts';

export interface StreamEncoding {
  /** An encoder, or `copy`. */
  codec: string;
  /** The encoder and its options. */
  args: string[];
  /** The user's `vf` or `af`, to follow the robot's own filters. */
  filters: string[];
}

/** The size, the rate and the pixel format are not in `args`, since filters bring them about. */
export interface VideoEncoding extends StreamEncoding {
  size: Size | null;
  frameRate: FrameRate | null;
  maxFrameRate: FrameRate | null;
  pixelFormat: string;
}

/** A preset with the user's options laid over it, sorted by what each is about. */
export interface Encoding extends FileKind {
  muxer: Muxer;
  /** Null where the result has no such stream. */
  video: VideoEncoding | null;
  audio: StreamEncoding | null;
  /** The muxer and the options for the whole file, `ss`, `t` and `to` among them. */
  fileArgs: string[];
  /** The part of the source that `ss`, `t` and `to` ask for, in seconds. */
  span: { start: number; duration: number | null };
  /** The user's `filter_complex` and `map`, which no other member holds. */
  graph: string | null;
  maps: readonly string[];
  /** All of the options, each under the one name that the allowlist gives it. */
  options: Options;
}

export interface EncodingContext {
  /** Whether there is a picture and a sound to encode. Absent: there is. */
  hasVideo?: boolean;
  hasAudio?: boolean;
  /** Streams that are copied stay in this kind of container unless another is named. */
  sourceMime?: string | null;
}

/** Options that the members of `Encoding` stand for. */
const TAKEN_OUT = /^(f|an|vn|s|r|fpsmax|pix_fmt|movflags|map|filter_complex|filter:.|c:[va])$/;

const PIXEL_FORMATS: readonly [RegExp, string][] = [
  [/^(gif|apng|png)$/, 'rgba'],
  [/^qtrle$/, 'argb'],
  [/^prores/, 'yuv422p10le'],
  [/^(dnxhd|huffyuv)$/, 'yuv422p'],
  [/^mjpeg$/, 'yuvj420p'],
];

const PNG: FileKind = { extension: 'png', mime: 'image/png' };

/** With no preset, video is H.264 and AAC in MP4. It throws a `MediaError` if no stream is left. */
export function planEncoding(params: EncodingParams, context: EncodingContext = {}): Encoding {
  const options = mergeOptions(PRESETS[params.preset ?? 'empty'], params.ffmpeg ?? {});
  const text = (name: string): string | undefined => options.get(name)?.toString();
  const wantsVideo = (context.hasVideo ?? true) && !options.has('vn');
  const wantsAudio = (context.hasAudio ?? true) && !options.has('an');
  const leading = text(wantsVideo ? 'c:v' : 'c:a') ?? '';
  const kept = leading === 'copy' && wantsVideo ? muxerForMime(context.sourceMime) : undefined;
  const muxer = (text('f') as Muxer | undefined) ?? kept ?? muxerForCodec(leading);

  const video = wantsVideo ? CONTAINERS[muxer].video : undefined;
  const audio = wantsAudio ? CONTAINERS[muxer].audio : undefined;
  // That muxer writes frames as they come, whatever encoded them.
  const kind = muxer === 'mjpeg' && video && leading === 'png' ? PNG : (video ?? audio);
  if (!kind) {
    const takesVideo = CONTAINERS[muxer].video && !options.has('vn');
    throw new MediaError(`it has no ${takesVideo ? 'video' : 'audio'} to encode`);
  }
  return {
    muxer,
    extension: kind.extension,
    mime: kind.mime,
    video: video ? videoOf(streamOf('v', video.codec, options), options) : null,
    audio: audio ? streamOf('a', audio.codec, options) : null,
    fileArgs: [...argsAbout(null, options), ...indexFirst(muxer, text('movflags')), '-f', muxer],
    span: spanOf(text('ss'), text('t'), text('to')),
    graph: text('filter_complex') ?? null,
    maps: [options.get('map') ?? []].flat().map(String),
    options,
  };
}

/** All that follows the filters and the maps in a command, up to the name of the output. */
export function encodingArgs({ video, audio, fileArgs }: Encoding): string[] {
  return [...(video?.args ?? ['-vn']), ...(audio?.args ?? ['-an']), ...fileArgs];
}

/** How many seconds come out where `total` go in. */
export function secondsKept({ span }: Encoding, total: number): number {
  return Math.max(0, Math.min(total - span.start, span.duration ?? Infinity));
}

function streamOf(kind: 'v' | 'a', fallback: string, options: Options): StreamEncoding {
  const codec = options.get(`c:${kind}`)?.toString() ?? fallback;
  const filter = options.get(`filter:${kind}`);
  return {
    codec,
    args: [`-c:${kind}`, codec, ...argsAbout(kind, options)],
    filters: filter ? [filter.toString()] : [],
  };
}

function videoOf(stream: StreamEncoding, options: Options): VideoEncoding {
  const [size, rate, maxRate, format] = ['s', 'r', 'fpsmax', 'pix_fmt'].map((name) =>
    options.get(name)?.toString(),
  );
  const [width, height] = size?.split(/[x:]/).map(Number) ?? [];
  const usual = PIXEL_FORMATS.find(([codecs]) => codecs.test(stream.codec))?.[1] ?? 'yuv420p';
  return {
    ...stream,
    size: width && height ? { width, height } : null,
    frameRate: rate ? parseRate(rate) : null,
    maxFrameRate: maxRate ? parseRate(maxRate) : null,
    pixelFormat: format ?? usual,
  };
}

function parseRate(text: string): FrameRate {
  const [frames = 1, seconds = 1] = text.split('/').map(Number);
  return frameRateOf(frames / seconds);
}

function argsAbout(stream: 'v' | 'a' | null, options: Options): string[] {
  return [...options]
    .filter(([name]) => streamOfOption(name) === stream && !TAKEN_OUT.test(name))
    .flatMap(([name, value]) =>
      value === true ? [`-${name}`] : [value].flat().flatMap((one) => [`-${name}`, one]),
    );
}

/** A fragmented file has no index to move. */
function indexFirst(muxer: Muxer, flags = ''): string[] {
  if (!MP4_FAMILY.has(muxer)) return [];
  const isSettled = /faststart|frag_|empty_moov|dash|cmaf/.test(flags);
  return ['-movflags', isSettled ? flags : `${flags}+faststart`];
}

function spanOf(ss = '0', t?: string, to?: string): Encoding['span'] {
  const start = secondsOf(ss);
  if (t !== undefined) return { start, duration: secondsOf(t) };
  return { start, duration: to === undefined ? null : secondsOf(to) - start };
}

function secondsOf(time: string): number {
  const unit = time.endsWith('ms') ? 1e-3 : time.endsWith('us') ? 1e-6 : 1;
  return unit * secondsOnClock(time);
}
