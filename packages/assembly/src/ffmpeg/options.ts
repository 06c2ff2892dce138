import { isObject } from '../objects.ts';
import { admitEncoderParams } from './encoder-params.ts';
import { OptionRefusal } from './filter-graph.ts';
import { admitFilterGraph, OPENS_NOTHING } from './filters.ts';
import { ENCODER_ALIASES, ENCODERS, MUXER_ALIASES, MUXERS } from './names.ts';
import { words } from './words.ts';

/**
 * Options that have passed the allowlist, each under its one name. `true` is an option without a
 * value, a list repeats its option, and null takes away the preset's.
 */
export type FfmpegOptions = Readonly<Record<string, string | readonly string[] | true | null>>;

/** What an option is about: the video, the audio, the stream that it names, or the whole file. */
type Scope = 'v' | 'a' | 'named' | 'file';

/** From a value as written to the value that ffmpeg gets. It throws an `OptionRefusal`. */
type Admit = (value: string) => string;

function matching(pattern: RegExp, what: string): Admit {
  return (value) => {
    if (!pattern.test(value)) throw new OptionRefusal(what);
    return value;
  };
}

function oneOf(names: Iterable<string>, aliases: ReadonlyMap<string, string>, what: string): Admit {
  const known = new Set(names);
  return (value) => {
    const name = aliases.get(value) ?? value;
    if (!known.has(name)) throw new OptionRefusal(`${what} (${[...known].join(', ')})`);
    return name;
  };
}

const plain = matching(/^[\w.,:+*/^() -]{1,200}$/, 'a number or a word');
const anyText: Admit = (value) => value;
const time = matching(
  /^((\d+:){0,2}\d+(\.\d*)?|\.\d+)(s|ms|us)?$/,
  'a time such as 12.5 or "00:01:30"',
);
const frameRate = matching(
  /^(?=[\d.]*[1-9])\d{1,6}(\.\d+|\/[1-9]\d{0,5})?$/,
  'a frame rate such as 25 or "30000/1001"',
);
const size = matching(/^[1-9]\d{0,4}[x:][1-9]\d{0,4}$/, 'a size such as "640x360"');
// The flags for two passes make an encoder open its log, and so may a number.
const codecFlags = matching(
  /^(?!.*pass)[+-]?[a-z]\w*([+-][a-z]\w*)*$/,
  `${OPENS_NOTHING}: flags by name, and none for two passes`,
);
const stream = matching(
  /^(-?\d+(:[\w:]+)?\??|\[[\w:.-]+\])$/,
  'a stream such as "0:a:0" or "[out]"',
);
const bitstreamFilter = oneOf(
  words('aac_adtstoasc h264_mp4toannexb hevc_mp4toannexb dump_extra'),
  new Map(),
  'a bitstream filter that takes no options',
);

const RULES: readonly [Scope, Admit | 'switch', string][] = [
  ['named', oneOf(ENCODERS, ENCODER_ALIASES, 'a software encoder'), 'c'],
  ['named', admitFilterGraph, 'filter'],
  ['named', codecFlags, 'flags flags2'],
  ['named', bitstreamFilter, 'bsf'],
  ['named', plain, 'b q profile frames tag disposition global_quality compression_level'],
  ['v', frameRate, 'r fpsmax'],
  ['v', size, 's'],
  // It goes into a filter graph, where only a bare name is safe.
  ['v', matching(/^\w+$/, 'a pixel format such as "yuv420p"'), 'pix_fmt'],
  ['v', admitEncoderParams, 'x264-params x264opts x265-params svtav1-params'],
  ['v', anyText, 'force_key_frames'],
  [
    'v',
    plain,
    `crf qp preset tune level aspect maxrate minrate bufsize bt g keyint_min sc_threshold bf
     refs b_strategy b-pyramid coder me_method me_range subq trellis partitions cmp subcmp mbd qmin
     qmax qdiff qcomp qblur i_qfactor b_qfactor rc_eq rc-lookahead rc_lookahead aq-mode aq-strength
     psy-rd weightp weightb 8x8dct fast-pskip mixed-refs direct-pred nal-hrd forced-idr slices
     deadline quality cpu-used speed row-mt tile-columns tile-rows tiles frame-parallel auto-alt-ref
     lag-in-frames arnr-maxframes arnr-strength overshoot-pct undershoot-pct static-thresh lossless
     vendor bits_per_mb alpha_bits color_primaries color_trc colorspace color_range sws_flags vsync
     fps_mode gifflags`,
  ],
  [
    'a',
    plain,
    `ar ac sample_fmt channel_layout async vbr abr cutoff application frame_duration joint_stereo
     aac_coder`,
  ],
  ['file', oneOf(MUXERS, MUXER_ALIASES, 'a format that is written to one file'), 'f'],
  ['file', admitFilterGraph, 'filter_complex'],
  ['file', time, 'ss t to'],
  ['file', stream, 'map'],
  ['file', matching(/^[^=]+=/, 'a tag such as "title=Holiday"'), 'metadata'],
  ['file', 'switch', 'an vn sn dn shortest'],
  [
    'file',
    plain,
    `movflags brand frag_duration min_frag_duration video_track_timescale use_editlist write_tmcd
     timecode map_metadata map_chapters id3v2_version write_id3v1 write_xing loop plays final_delay
     fflags avoid_negative_ts max_muxing_queue_size max_interleave_delta muxdelay muxpreload
     muxrate strict threads`,
  ],
];

const RULE_OF = new Map(
  RULES.flatMap(([scope, admit, names]) => words(names).map((name) => [name, { scope, admit }])),
);

const ALIASES = new Map(
  Object.entries({
    ...{ codec: 'c', vcodec: 'c:v', acodec: 'c:a', scodec: 'c:s', lavfi: 'filter_complex' },
    ...{ vb: 'b:v', ab: 'b:a', qscale: 'q', aq: 'q:a', vf: 'filter:v', af: 'filter:a' },
    ...{ vframes: 'frames:v', aframes: 'frames:a', vtag: 'tag:v', atag: 'tag:a' },
    ...{ vprofile: 'profile:v', vlevel: 'level', vbsf: 'bsf:v', absf: 'bsf:a' },
  }),
);

/** Known ones, for a refusal that says why. */
const OPENERS =
  /^(\/|i$|pass|attach|dump_attachment|[vasf]?pre$|progress|report|sdp_file|v?stats|hls_|segment_)|_script|file/;
const REPEATABLE = /^(map|metadata)(:|$)/;
/** They change nothing here. */
const IGNORED = new Set(['y', 'hide_banner', 'nostdin', 'transloaditffpreset']);

/** The stream that an option of `FfmpegOptions` is about, or null if it is about the whole file. */
export function streamOfOption(name: string): 'v' | 'a' | null {
  const [base = '', kind] = name.split(':');
  const scope = RULE_OF.get(base)?.scope;
  const about = scope === 'named' ? kind : scope;
  return about === 'v' || about === 'a' ? about : null;
}

/** One option as written, as the entries that it stands for. It throws an `OptionRefusal`. */
export function admitOption(written: string, value: unknown): FfmpegOptions {
  const [head = '', ...tail] = written.replace(/^-/, '').split(':');
  if (IGNORED.has(head)) return {};
  const [base = '', ...specifier] = [...(ALIASES.get(head) ?? head).split(':'), ...tail];
  const rule = RULE_OF.get(base);
  if (!rule || !/^([vas](:[vas])?(:\d{1,2})?|g)?$/.test(specifier.join(':'))) {
    throw new OptionRefusal(
      OPENERS.test(base)
        ? `${OPENS_NOTHING}, as the option "${written}" can`
        : `options that are known to open no file or URL, which "${written}" is not`,
    );
  }
  if (rule.scope === 'named' && specifier.length === 0 && isObject(value)) {
    const byStream = Object.entries(value).map(([kind, own]) =>
      admitOption(`${base}:${kind}`, own),
    );
    return byStream.reduce((all, entries) => ({ ...all, ...entries }), {});
  }
  const admitted = admitValue(base, rule.admit, value);
  return Object.fromEntries(namesOf(base, specifier, rule.scope).map((name) => [name, admitted]));
}

function namesOf(base: string, specifier: string[], scope: Scope): string[] {
  if (scope !== 'named') return [/metadata$/.test(base) ? [base, ...specifier].join(':') : base];
  if (specifier.length === 0) return base === 'c' ? ['c:v', 'c:a'] : [`${base}:v`];
  // The first stream of a kind is the one that a preset is about, and the one with our filters.
  const isFirst = base === 'filter' || specifier[1] === '0';
  return [[base, ...(isFirst ? specifier.slice(0, 1) : specifier)].join(':')];
}

function admitValue(base: string, admit: Admit | 'switch', value: unknown): FfmpegOptions[string] {
  if (value === null || value === undefined) return null;
  if (admit === 'switch') return [false, 'false', 0, '0'].includes(value as string) ? null : true;
  // An empty form field asks for nothing.
  if (value === '') return null;
  const texts = textsOf(base, value);
  if (texts.some((text) => text.includes('\0'))) throw new OptionRefusal('text without a NUL');
  if (REPEATABLE.test(base)) return texts.map(admit);
  const separator = admit === admitEncoderParams ? ':' : base === 'filter_complex' ? ';' : ',';
  return admit(texts.join(separator));
}

function textsOf(base: string, value: unknown): string[] {
  if (Array.isArray(value)) return value.map(textOf);
  if (!isObject(value)) return [textOf(value)];
  // The parts of a graph may be given under names of the writer's choice.
  const label = (key: string): string => (base === 'filter_complex' ? '' : `${key}=`);
  return Object.entries(value).map(([key, inner]) => `${label(key)}${textOf(inner)}`);
}

function textOf(value: unknown): string {
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (typeof value === 'string' || typeof value === 'number') return String(value);
  throw new OptionRefusal('text or a number');
}
