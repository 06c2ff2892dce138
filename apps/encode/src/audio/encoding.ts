import type { AudioParams, FfmpegOptions, Muxer } from '@millrace/assembly';
import { planEncoding, type Encoding, type Source } from '@millrace/media';

/** For each codec that we read: its usual container, and its encoder. */
const HOMES: readonly [RegExp, Muxer, string][] = [
  [/^mp3$/, 'mp3', 'libmp3lame'],
  [/^aac$/, 'mp4', 'aac'],
  [/^alac$/, 'mp4', 'alac'],
  [/^flac$/, 'flac', 'flac'],
  [/^vorbis$/, 'ogg', 'libvorbis'],
  [/^opus$/, 'ogg', 'libopus'],
  [/^ac3$/, 'ac3', 'ac3'],
  [/^wmav/, 'asf', 'wmav2'],
  [/^pcm_(s16le|u8|alaw|mulaw)$/, 'wav', 'pcm_s16le'],
  [/^pcm_.*le$/, 'wav', 'pcm_s24le'],
];

/** About 192 kbit/s for stereo at 48 kHz. */
const VORBIS_QUALITY = '6';

/**
 * MP3, unless a preset or `ffmpeg` says otherwise. Options that name neither a format nor a codec
 * leave the first source's. It throws a `MediaError`.
 */
export function planAudio(params: AudioParams, sources: readonly Source[]): Encoding {
  const preset = params.preset ?? (Object.keys(params.ffmpeg ?? {}).length > 0 ? 'empty' : 'mp3');
  const plan = (ffmpeg: FfmpegOptions): Encoding =>
    planEncoding({ preset, ffmpeg }, { hasVideo: false });
  const own = {
    ...(params.bitrate && { 'b:a': String(params.bitrate) }),
    ...(params.sample_rate && { ar: String(params.sample_rate) }),
    ...params.ffmpeg,
  };
  const asked = plan(own);
  const encoding = plan({ ...own, ...settled(asked, own, sources[0]?.audio?.codec ?? '') });
  const { audio } = encoding;
  if (!audio) return encoding;
  const filters = [...audio.filters, ...filtersFor(audio.codec, encoding, sources)];
  return { ...encoding, audio: { ...audio, filters } };
}

/** The options that the others leave open, or that would not go with them. */
function settled({ options }: Encoding, own: FfmpegOptions, sourceCodec: string): FfmpegOptions {
  const codec = options.get('c:a');
  const [, f, encoder] = HOMES.find(([codecs]) => codecs.test(sourceCodec)) ?? [];
  if (codec === 'copy') return own.f ? {} : { f: f ?? 'matroska' };
  if (!codec && !options.has('f')) return { f: f ?? 'mp3', 'c:a': encoder ?? 'libmp3lame' };
  // Vorbis refuses a bitrate that is too high for the sample rate, as a preset's may then be.
  const isAtRisk = codec === 'libvorbis' && own.ar && !own['b:a'] && !own['q:a'];
  return isAtRisk ? { 'q:a': VORBIS_QUALITY } : {};
}

function filtersFor(codec: string, { options }: Encoding, sources: readonly Source[]): string[] {
  // libopus takes surround sound only with its rear channels named so.
  if (codec === 'libopus') return ['aformat=channel_layouts=7.1|5.1|stereo|mono'];
  if (!['flac', 'alac'].includes(codec) || options.has('sample_fmt')) return [];
  // Of floats, these would keep 24 bits where the sources never had more than 16.
  const isDeep = sources.some(
    ({ audio }) => (audio?.stream.bits_per_raw_sample ?? audio?.stream.bits_per_sample ?? 0) > 16,
  );
  return isDeep ? [] : ['aformat=sample_fmts=s16|s16p'];
}
