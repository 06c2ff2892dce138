import { shortened } from '@millrace/media';
import type { OpenFile } from '../../sources.ts';
import type { Params } from './params.ts';

/** The streams of one file that go into the same segments. */
export type Track = Pick<OpenFile, 'file' | 'input' | 'duration' | 'video' | 'audio'>;

export interface Layout<T extends Track = Track> {
  container: 'mpegts' | 'fmp4';
  /** What a player switches between as its connection changes. */
  variants: T[];
  /** The sound that plays beside every variant. None where variants bring their own. */
  sounds: T[];
}

/** HLS carries these only in fragmented MP4. */
export const MODERN_VIDEO_CODECS = ['hevc', 'vp9', 'av1'];

const MAX_TITLE_LENGTH = 200;

export function layOut(files: readonly Track[], params: Params): Layout {
  const videos = files.filter(({ video }) => video);
  const audios = files.filter(({ video }) => !video);
  const isModern = videos.some(({ video }) => MODERN_VIDEO_CODECS.includes(video?.codec ?? ''));
  const container = params.technique === 'hls' && !isModern ? 'mpegts' : 'fmp4';
  const ownSounds = videos.filter(({ audio }) => audio).map((track) => ({ ...track, video: null }));
  const isMuxed = container === 'mpegts' && !params.audio_group && ownSounds.length > 0;
  if (isMuxed || videos.length === 0) {
    return { container, variants: [...videos, ...audios], sounds: [] };
  }
  return {
    container,
    variants: videos.map((track) => ({ ...track, audio: null })),
    sounds: audios.length > 0 ? audios : withoutRepeats(ownSounds),
  };
}

/** Renditions of one video mostly have the same sound, which is then stored once. */
function withoutRepeats(sounds: readonly Track[]): Track[] {
  const keys = sounds.map((sound) => {
    const { codec_name, channels, sample_rate, bit_rate } = sound.audio?.stream ?? {};
    return JSON.stringify([programmeOf(sound), codec_name, channels, sample_rate, bit_rate]);
  });
  return sounds.filter((_, index) => keys.indexOf(keys[index] ?? '') === index);
}

export function languageOf({ audio }: Track): string | undefined {
  const tag = audio?.stream.tags.language;
  return tag !== 'und' && /^[a-z]{2,3}(-[a-z\d]{2,8})?$/i.test(tag ?? '') ? tag : undefined;
}

/** What a listener is offered it as. Sounds that share this differ only in quality. */
export function programmeOf(track: Track): string {
  const title = track.audio?.stream.tags.title;
  return title
    ? shortened(title, MAX_TITLE_LENGTH)
    : (nameOfLanguage(languageOf(track)) ?? 'Unknown');
}

function nameOfLanguage(tag: string | undefined): string | undefined {
  try {
    return tag && new Intl.DisplayNames('en', { type: 'language' }).of(tag);
  } catch {
    // A tag may have the form of a language and yet be none.
    return tag;
  }
}

/** Gives a name back as it is the first time, and numbered from then on. */
export function numberer(separator: string): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let unique = name;
    for (let number = 2; taken.has(unique); number++) unique = `${name}${separator}${number}`;
    taken.add(unique);
    return unique;
  };
}
