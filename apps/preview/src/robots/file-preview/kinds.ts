import { typeOfMime } from '@millrace/assembly';
import type { Category } from './strategy.ts';

/** A kind picks a file's icon, and its category picks the strategies. */
const CATEGORY_OF = {
  image: 'image',
  video: 'video',
  audio: 'audio',
  pdf: 'document',
  text: 'document',
  spreadsheet: 'document',
  presentation: 'document',
  archive: 'archive',
  webpage: 'webpage',
  code: 'document',
  unknown: 'unknown',
} as const satisfies Record<string, Category>;

export type Kind = keyof typeof CATEGORY_OF;

/** The first match counts. */
const KIND_BY_MIME: readonly [RegExp, Kind][] = [
  [/^text\/html$/, 'webpage'],
  [/spreadsheet|ms-excel|^text\/(csv|tab-separated-values)$/, 'spreadsheet'],
  [/presentation|ms-powerpoint/, 'presentation'],
  [/^text\/(css|javascript)$|[/+-](json|ndjson|xml|yaml|toml|sql|sh)$/, 'code'],
  [/^text\/|msword|ms-word|wordprocessing|opendocument|rtf|epub|postscript|subrip|rfc822/, 'text'],
  [/zip|zstd|compress|archive|diskimage|\/x-(tar|xz|lz4|cpio|arj|deb|rpm)$/, 'archive'],
];

/** Source code is plain text to everything but its name. */
const SOURCE_EXTENSIONS = new Set(
  'c cc cpp cs go h hpp java jsx kt lua php pl py rb rs scss swift ts tsx vue'.split(' '),
);

export function kindOf({ mime, ext }: { mime: string | null; ext: string }): Kind {
  const type = typeOfMime(mime);
  if (type === 'image' || type === 'video' || type === 'audio' || type === 'pdf') return type;
  if (mime === 'text/plain' && SOURCE_EXTENSIONS.has(ext)) return 'code';
  return KIND_BY_MIME.find(([pattern]) => pattern.test(mime ?? ''))?.[1] ?? 'unknown';
}

export function categoryOf(kind: Kind): Category {
  return CATEGORY_OF[kind];
}
