import type { ListedFile } from '@millrace/assembly';
import { File, FileArchive, FileMusic, FileText, Film, Image, type LucideIcon } from 'lucide-react';
import { ownUrl } from '../api/address.ts';
import { formatBytes, formatDuration } from '../format.ts';

export interface StepFile {
  /** Absent for an upload. */
  step?: string;
  file: ListedFile;
}

export type FileKind = 'image' | 'video' | 'audio' | 'text' | 'archive' | 'document' | 'other';

const KIND_BY_MIME: readonly [RegExp, FileKind][] = [
  [/^image\//, 'image'],
  [/^text\/|json|xml$|mpegurl/i, 'text'],
  [/^video\//, 'video'],
  [/^audio\//, 'audio'],
  [/zip$|tar$|compressed$/, 'archive'],
  [/pdf$|msword|officedocument|opendocument/, 'document'],
];

export const FILE_ICONS: Record<FileKind, LucideIcon> = {
  image: Image,
  video: Film,
  audio: FileMusic,
  text: FileText,
  archive: FileArchive,
  document: FileText,
  other: File,
};

export function kindOf({ mime }: ListedFile): FileKind {
  return KIND_BY_MIME.find(([pattern]) => pattern.test(mime ?? ''))?.[1] ?? 'other';
}

/** Where the console may load a file from. Null for an exported one, which lies on another host. */
export function sourceOf({ is_temp_url, url }: ListedFile): string | null {
  return is_temp_url ? ownUrl(url, 3) : null;
}

/** Where an exported file is. Instructions choose that URL, so it may be of any scheme. */
export function storedUrlOf({ signed_ssl_url, ssl_url }: ListedFile): string | undefined {
  return [signed_ssl_url, ssl_url].find((url) => /^https?:\/\//i.test(url ?? ''));
}

/** As "640×480 · 12 kB". */
export function describeFile({ meta: { width, height, duration }, size }: ListedFile): string {
  const parts = [
    typeof duration === 'number' && duration > 0
      ? formatDuration(duration)
      : typeof width === 'number' && typeof height === 'number' && `${width}×${height}`,
    formatBytes(size),
  ];
  return parts.filter(Boolean).join(' · ');
}
