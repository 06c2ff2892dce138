import type { FfmpegOptions, PresetName } from '@millrace/assembly';

/** A preset is a set of `ffmpeg` options, under the names that the allowlist gives them. */
type Preset = FfmpegOptions;

/** The size, and the video bitrate in kbit/s that H.264 needs for it. */
const RUNGS = {
  '240p': ['426x240', 400],
  '270p': ['480x270', 460],
  '360p': ['640x360', 800],
  '480p': ['854x480', 1300],
  '540p': ['960x540', 1850],
  '576p': ['1024x576', 2100],
  '720p': ['1280x720', 3300],
  '1080p': ['1920x1080', 7500],
  '4k': ['3840x2160', 20_000],
  '8k': ['7680x4320', 60_000],
} as const;
type Rung = keyof typeof RUNGS;

function sound(codec: string, kbits: number | null, hertz: number): Preset {
  return { 'c:a': codec, ...(kbits && { 'b:a': `${kbits}k` }), ar: String(hertz) };
}

const STEREO = { ac: '2' };
const AAC_44 = { ...sound('aac', 128, 44_100), ...STEREO };
const AAC_48 = { ...sound('aac', 128, 48_000), ...STEREO };
const VORBIS = { ...sound('libvorbis', 128, 44_100), ...STEREO };
const OPUS = { ...sound('libopus', 128, 48_000), ...STEREO };

const H264 = { f: 'mp4', 'c:v': 'libx264', preset: 'veryfast' };
/** Apple's players take HEVC only under this tag. */
const H265 = { f: 'mp4', 'c:v': 'libx265', preset: 'veryfast', 'tag:v': 'hvc1' };
const VP8 = { f: 'webm', 'c:v': 'libvpx', deadline: 'good', 'cpu-used': '4', ...VORBIS };
const VP9 = { ...VP8, 'c:v': 'libvpx-vp9', 'row-mt': '1', ...OPUS };
const AV1 = { f: 'webm', 'c:v': 'libsvtav1', preset: '9', ...OPUS };

/** Renditions that a player switches between need their keyframes at the same times. */
const ALIGNED = { force_key_frames: 'expr:gte(t,n_forced*2)', sc_threshold: '0' };

function ladder<Name extends string>(
  nameOf: (rung: Rung) => Name,
  presetOf: (kbits: number) => Preset,
): Record<Name, Preset> {
  const rungs = Object.keys(RUNGS) as Rung[];
  const entries = rungs.map((rung) => [
    nameOf(rung),
    { ...presetOf(RUNGS[rung][1]), s: RUNGS[rung][0] },
  ]);
  return Object.fromEntries(entries) as Record<Name, Preset>;
}

const average = (kbits: number): Preset => ({ 'b:v': `${Math.round(kbits)}k` });
const ceiling = (kbits: number): Preset => ({ maxrate: `${kbits}k`, bufsize: `${2 * kbits}k` });
const fixedRate = (kbits: number): Preset => ({
  ...H264,
  ...ALIGNED,
  ...average(kbits),
  ...ceiling(Math.round(kbits * 1.5)),
});
const fixedQuality = (kbits: number): Preset => ({
  ...H264,
  ...ALIGNED,
  crf: '23',
  ...ceiling(kbits),
});

function device(size: string, profile: string, kbits: number): Preset {
  return { ...H264, s: size, 'profile:v': profile, ...average(kbits), ...AAC_44 };
}
const phone = (kbits: number): Preset => device('480x320', 'baseline', kbits);
const tablet = (kbits: number): Preset => device('1024x768', 'main', kbits);

function audio(f: string, codec: string, kbits: number | null, hertz: number): Preset {
  return { f, vn: true, ...sound(codec, kbits, hertz) };
}
const MP3 = audio('mp3', 'libmp3lame', 128, 44_100);
const OGG = audio('ogg', 'libvorbis', 192, 48_000);
const FLAC = audio('flac', 'flac', null, 44_100);
const ALAC = audio('ipod', 'alac', null, 44_100);
const dashAudio = (kbits: number): Preset => ({ ...audio('mp4', 'aac', kbits, 44_100), ...STEREO });

export const PRESETS: Readonly<Record<PresetName, Preset>> = {
  empty: {},

  'android-low': phone(96),
  android: phone(512),
  'android-high': phone(700),
  'iphone-low': phone(96),
  iphone: phone(512),
  'iphone-high': phone(700),
  'ipad-low': tablet(512),
  ipad: tablet(700),
  'ipad-high': tablet(1200),

  flash: {
    ...{ f: 'flv', 'c:v': 'flv', s: '320x240', ...average(512) },
    ...{ ...sound('libmp3lame', 64, 44_100), ...STEREO },
  },
  gif: { f: 'gif', s: '480x270', fpsmax: '15' },
  hevc: { ...H265, ...average(1200), ...AAC_44 },
  ogv: { f: 'ogg', 'c:v': 'libtheora', 'q:v': '6', ...VORBIS },
  vp9: { ...VP9, crf: '32', 'b:v': '0' },
  // To VP8, a bitrate beside `crf` is a ceiling, and its default one is far too low.
  webm: { ...VP8, crf: '12', ...average(3300) },
  wmv: { f: 'asf', 'c:v': 'wmv2', 'q:v': '4', ...sound('wmav2', 128, 44_100), ...STEREO },

  // prettier-ignore
  ...{
    ...ladder((rung) => `dash-${rung}-video` as const, (kbits) => ({ ...fixedRate(kbits), an: true })),
    ...ladder((rung) => `dash/${rung}-video` as const, (kbits) => ({ ...fixedQuality(kbits), an: true })),
    ...ladder((rung) => `hls-${rung}` as const, (kbits) => ({ ...fixedRate(kbits), ...AAC_44 })),
    ...ladder((rung) => `hls/${rung}` as const, (kbits) => ({ ...fixedQuality(kbits), ...AAC_48 })),
    ...ladder((rung) => `vod/${rung}` as const, (kbits) => ({ ...fixedQuality(kbits), ...AAC_48 })),
    ...ladder((rung) => `webm-${rung}` as const, (kbits) => ({ ...VP8, ...average(kbits) })),
    ...ladder((rung) => `vp9-${rung}` as const, (kbits) => ({ ...VP9, ...average(kbits * 0.6) })),
    ...ladder((rung) => `web/mp4/${rung}` as const, () => ({ ...H264, crf: '23', ...AAC_48 })),
    ...ladder((rung) => `web/mp4-x265/${rung}` as const, () => ({ ...H265, crf: '28', ...AAC_48 })),
    ...ladder((rung) => `web/webm/${rung}` as const, () => ({ ...VP9, crf: '32', 'b:v': '0' })),
    ...ladder((rung) => `web/webm-av1/${rung}` as const, () => ({ ...AV1, crf: '35' })),
  },

  mp3: MP3,
  'audio/mp3': MP3,
  aac: audio('mp4', 'aac', 128, 44_100),
  'audio/aac': audio('mp4', 'aac', 192, 48_000),
  ogg: OGG,
  'audio/ogg': OGG,
  opus: audio('ogg', 'libopus', 128, 48_000),
  flac: FLAC,
  'audio/flac': FLAC,
  alac: ALAC,
  'audio/alac': ALAC,
  wav: audio('wav', 'pcm_s16le', null, 48_000),
  speech: { ...audio('wav', 'pcm_s16le', null, 16_000), ac: '1' },
  'hg-transformers-audio': { ...audio('f32le', 'pcm_f32le', null, 16_000), ac: '1' },
  'dash-32k-audio': dashAudio(32),
  'dash-64k-audio': dashAudio(64),
  'dash-128k-audio': dashAudio(128),
  'dash-256k-audio': dashAudio(256),
  'dash/32k-audio': dashAudio(32),
  'dash/64k-audio': dashAudio(64),
  'dash/128k-audio': dashAudio(128),
  'dash/256k-audio': dashAudio(256),
};
