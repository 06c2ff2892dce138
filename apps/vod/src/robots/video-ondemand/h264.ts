import type { Size } from '@millrace/media';

/**
 * x264 labels a stream with the lowest profile that its tools need, whichever was asked for. So each
 * comes with the settings that make it exactly that profile, and with its two bytes of RFC 6381.
 */
const PROFILES = {
  baseline: { bytes: '42c0', pins: 'cabac=0:8x8dct=0:bframes=0:weightp=0:cqm=flat' },
  main: { bytes: '4d40', pins: 'cabac=1:8x8dct=0:cqm=flat' },
  high: { bytes: '6400', pins: '8x8dct=1' },
};
export type Profile = keyof typeof PROFILES;

/**
 * From table A-1 of H.264: the level, macroblocks a second and a frame, kbit/s, and the buffer in
 * kbit. Every player takes level 3, so none lower is needed.
 */
const LEVELS = [
  [30, 40_500, 1620, 10_000, 10_000],
  [31, 108_000, 3600, 14_000, 14_000],
  [32, 216_000, 5120, 20_000, 20_000],
  [40, 245_760, 8192, 20_000, 25_000],
  [41, 245_760, 8192, 50_000, 62_500],
  [42, 522_240, 8704, 50_000, 62_500],
  [50, 589_824, 22_080, 135_000, 135_000],
  [51, 983_040, 36_864, 240_000, 240_000],
  [52, 2_073_600, 36_864, 240_000, 240_000],
  [60, 4_177_920, 139_264, 240_000, 240_000],
  [61, 8_355_840, 139_264, 480_000, 480_000],
] as const;
const HIGHEST_LEVEL = 62;
const MACROBLOCK_PIXELS = 16;

/** The most that a stream may take: kbit/s, and the kbit by which it may run ahead of that. */
export interface Ceiling {
  rate: number;
  buffer: number;
}

/** What a playlist states of a video stream before any of it exists. */
export interface H264Stream {
  profile: Profile;
  /** 31 is level 3.1. */
  level: number;
  ceiling: Ceiling;
}

export function isProfile(name: string): name is Profile {
  return Object.hasOwn(PROFILES, name);
}

/** The lowest level that has room for the stream and is not below `atLeast`. */
export function levelFor(size: Size, frameRate: number, ceiling: Ceiling, atLeast: number): number {
  const across = Math.ceil(size.width / MACROBLOCK_PIXELS);
  const down = Math.ceil(size.height / MACROBLOCK_PIXELS);
  const fitting = LEVELS.find(
    ([level, perSecond, perFrame, rate, buffer]) =>
      level >= atLeast &&
      across * down * frameRate <= perSecond &&
      Math.max(across * down, across ** 2 / 8, down ** 2 / 8) <= perFrame &&
      ceiling.rate <= rate &&
      ceiling.buffer <= buffer,
  );
  return fitting?.[0] ?? HIGHEST_LEVEL;
}

export function codecOf({ profile, level }: H264Stream): string {
  return `avc1.${PROFILES[profile].bytes}${level.toString(16)}`;
}

/** Options that hold x264 to what was stated. `x264-params` has the last word, and ours end it. */
export function pinningOptions(stream: H264Stream, ownParams: string | undefined): string[] {
  const { profile, level, ceiling } = stream;
  const pins = [
    ...(ownParams ? [ownParams] : []),
    PROFILES[profile].pins,
    `level=${level}:vbv-maxrate=${ceiling.rate}:vbv-bufsize=${ceiling.buffer}`,
  ];
  return ['-level', String(level), '-x264-params', pins.join(':')];
}
