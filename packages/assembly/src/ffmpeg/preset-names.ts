/** Every name that is a prefix, then a variant, then a suffix. */
function family<Prefix extends string, Variant extends string, Suffix extends string>(
  prefix: Prefix,
  variants: readonly Variant[],
  suffix: Suffix,
): `${Prefix}${Variant}${Suffix}`[] {
  return variants.map((variant) => `${prefix}${variant}${suffix}` as const);
}

const GRADES = ['-low', '', '-high'] as const;
const LADDER = ['270p', '360p', '480p', '540p', '576p', '720p', '1080p'] as const;
const WEB_LADDER = ['240p', '360p', '480p', '720p', '1080p', '4k', '8k'] as const;
const AUDIO_LADDER = ['32k', '64k', '128k', '256k'] as const;

export const AUDIO_PRESET_NAMES = [
  ...(['empty', 'mp3', 'aac', 'ogg', 'opus', 'flac', 'alac', 'wav', 'speech'] as const),
  'hg-transformers-audio' as const,
  ...family('audio/', ['mp3', 'aac', 'ogg', 'flac', 'alac'], ''),
  ...family('dash-', AUDIO_LADDER, '-audio'),
  ...family('dash/', AUDIO_LADDER, '-audio'),
];

/** A video robot takes the audio presets too, and then leaves the picture out. */
export const PRESET_NAMES = [
  ...(['flash', 'gif', 'hevc', 'ogv', 'vp9', 'webm', 'wmv'] as const),
  ...family('android', GRADES, ''),
  ...family('ipad', GRADES, ''),
  ...family('iphone', GRADES, ''),
  ...family('dash-', LADDER, '-video'),
  ...family('dash/', LADDER, '-video'),
  ...family('hls-', LADDER, ''),
  ...family('hls/', ['270p', '360p', '480p', '540p', '720p', '1080p', '4k'], ''),
  ...family('vod/', ['270p', '480p', '720p', '1080p'], ''),
  ...family('vp9-', LADDER, ''),
  ...family('webm-', LADDER, ''),
  ...family('web/mp4/', [...WEB_LADDER, '540p'], ''),
  ...family('web/mp4-x265/', WEB_LADDER, ''),
  ...family('web/webm/', WEB_LADDER, ''),
  ...family('web/webm-av1/', WEB_LADDER, ''),
  ...AUDIO_PRESET_NAMES,
];

export type PresetName = (typeof PRESET_NAMES)[number];
