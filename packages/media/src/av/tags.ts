import type { Meta } from '@millrace/assembly';
import { shortened } from '../text/shortened.ts';

/** For each key, the names that containers give its tag, in lowercase and best first. */
const TAG_NAMES = {
  title: ['title'],
  artist: ['artist', 'author'],
  album: ['album'],
  band: ['album_artist'],
  performer: ['performer'],
  genre: ['genre'],
  year: ['date', 'year', 'date_released', 'wm/year'],
  track: ['track'],
  disc: ['disc'],
  beats_per_minute: ['tbpm', 'bpm', 'tmpo'],
  comment: ['comment', 'description'],
  lyrics: ['lyrics', 'unsyncedlyrics'],
  encoder: ['encoder', 'encoded_by'],
};

/** Metadata travels in every event about the file, and a tag's size is the file's to choose. */
const MAX_CHARACTERS = { lyrics: 8000, other: 1000 };

export type Tags = Readonly<Record<string, string>>;

/** Of a tag that is in several of `sources`, the first counts. */
export function tagMeta(sources: readonly Tags[]): Meta {
  const found = sources.flatMap((tags) => Object.entries(tags));
  const textOf = (names: readonly string[]): string | undefined =>
    names
      .flatMap((name) => found.filter(([key]) => plainName(key) === name))
      .map(([, text]) => text.trim())
      .find(Boolean);
  return Object.fromEntries(
    Object.entries(TAG_NAMES).map(([key, names]) => [key, valueOf(key, textOf(names))]),
  );
}

/** ID3's lyrics come with their language, as in `lyrics-eng`. */
function plainName(name: string): string {
  return name.toLowerCase().replace(/^lyrics-.*/s, 'lyrics');
}

function valueOf(key: string, text: string | undefined): string | number | null {
  if (text === undefined) return null;
  if (key === 'year') return Number(/\d{4}/.exec(text)?.[0]) || null;
  // A track may be written with the total, as in `3/12`.
  if (['track', 'disc', 'beats_per_minute'].includes(key)) {
    return Number(/^\d{1,6}(\.\d+)?/.exec(text)?.[0]) || null;
  }
  return shortened(text, MAX_CHARACTERS[key === 'lyrics' ? 'lyrics' : 'other']);
}
