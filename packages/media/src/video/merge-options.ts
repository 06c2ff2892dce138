import {
  parseFilterGraph,
  streamOfOption,
  type FfmpegOptions,
  type Muxer,
} from '@millrace/assembly';
import { CONTAINERS } from './containers.ts';

type Value = string | readonly string[] | true;
export type Options = ReadonlyMap<string, Value>;

/** Of a preset's options, those that mean the same to any encoder. */
const PORTABLE = /^(s|r|fpsmax|b:[va]|maxrate|bufsize|force_key_frames|ar|ac)$/;

/** A preset's options that would defeat the user's: x264 ignores a bitrate beside `crf`. */
const DISPLACED: Readonly<Record<string, readonly string[]>> = {
  'b:v': ['crf', 'q:v', 'maxrate', 'bufsize'],
  crf: ['b:v', 'q:v'],
  qp: ['b:v', 'crf', 'maxrate', 'bufsize'],
  'q:v': ['b:v'],
  'q:a': ['b:a'],
  r: ['fpsmax'],
  g: ['force_key_frames'],
  pix_fmt: ['profile:v'],
};

/** Filters that give the picture a size of their own, and whose coordinates are the source's. */
const RESHAPING = /^(crop|scale|scale2ref|zscale|pad|zoompan|tile|[hvx]stack|delogo)$/;

/** Containers that take few codecs, so that another preset's don't fit. */
const CHOOSY: ReadonlySet<Muxer> = new Set(['webm', 'ogg', 'mxf', 'mpeg']);

/** Lays `own` over a preset, and leaves out what of the preset no longer goes with it. */
export function mergeOptions(preset: FfmpegOptions, own: FfmpegOptions): Options {
  const merged = new Map<string, Value>();
  for (const [name, value] of Object.entries(preset)) {
    if (value !== null && !(name in own) && stillApplies(name, preset, own))
      merged.set(name, value);
  }
  for (const [name, value] of Object.entries(own)) if (value !== null) merged.set(name, value);
  return merged;
}

function stillApplies(name: string, preset: FfmpegOptions, own: FfmpegOptions): boolean {
  const stream = streamOfOption(name);
  if (!stream) return true;
  if (name === 's' && reshapes(own)) return false;
  if (changesCodec(stream, preset, own)) {
    if (own[`c:${stream}`] === 'copy' || !PORTABLE.test(name)) return false;
    // A bitrate that goes with the preset's `crf` is a ceiling or a zero, and no target.
    if (name === 'b:v' && preset.crf) return false;
    if (name === 'ar' && codecAskedFor('a', own) === 'libopus') return false;
  }
  // To libvpx a bitrate beside `crf` is the ceiling.
  const isCeiling = name === 'b:v' && String(preset['c:v']).startsWith('libvpx');
  return isCeiling || !Object.keys(own).some((key) => own[key] && DISPLACED[key]?.includes(name));
}

function reshapes(own: FfmpegOptions): boolean {
  return [own['filter:v'], own.filter_complex]
    .flatMap((graph) => (typeof graph === 'string' ? parseFilterGraph(graph).flat() : []))
    .some(({ name }) => RESHAPING.test(name));
}

function changesCodec(stream: 'v' | 'a', preset: FfmpegOptions, own: FfmpegOptions): boolean {
  const name = `c:${stream}`;
  if (name in own) return own[name] !== preset[name];
  if (!own.f || own.f === preset.f) return false;
  const [wanted, given] = [own.f as Muxer, preset.f as Muxer];
  const holdsOneKind = Object.keys(CONTAINERS[wanted]).length === 1;
  const isChoosy = holdsOneKind || CHOOSY.has(wanted) || given !== 'mp4';
  return isChoosy && wanted !== 'matroska' && codecAskedFor(stream, own) !== preset[name];
}

function codecAskedFor(stream: 'v' | 'a', own: FfmpegOptions): unknown {
  const container = own.f ? CONTAINERS[own.f as Muxer] : {};
  return own[`c:${stream}`] ?? container[stream === 'v' ? 'video' : 'audio']?.codec;
}
