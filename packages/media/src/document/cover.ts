import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import type { MediaFile } from '../media-file.ts';
import { elementsOf } from './xml.ts';
import { ZipParts } from './zip-parts.ts';

export const EPUB_MIME = 'application/epub+zip';

const MAX_PICTURE_BYTES = 32 * 1024 * 1024;
const THUMBNAIL = /^(Thumbnails|docProps)\/thumbnail\.(png|jpe?g)$/i;

/** The picture that an office file keeps of its first page, or an EPUB's cover. Null if it has none. */
export async function readCover(file: MediaFile, mime: string): Promise<Buffer | null> {
  const parts = await ZipParts.open(file);
  const name =
    mime === EPUB_MIME ? await epubCover(parts) : parts.names.find((part) => THUMBNAIL.test(part));
  return name ? parts.bytes(name, MAX_PICTURE_BYTES) : null;
}

/** The name of the part that lists a book's metadata and its files. */
export async function epubPackage(parts: ZipParts): Promise<string> {
  const [root] = elementsOf(await parts.xml('META-INF/container.xml'), 'rootfile');
  return root?.attributes.get('full-path') ?? '';
}

async function epubCover(parts: ZipParts): Promise<string | undefined> {
  const packageName = await epubPackage(parts);
  const xml = await parts.xml(packageName);
  const attributesOf = (name: string): ReadonlyMap<string, string>[] =>
    elementsOf(xml, name).map(({ attributes }) => attributes);
  const images = attributesOf('item').filter((item) =>
    item.get('media-type')?.startsWith('image/'),
  );
  const declared = attributesOf('meta').find((meta) => meta.get('name') === 'cover');
  // EPUB 3's way, EPUB 2's way, and then the habit of books that follow neither.
  const cover =
    images.find((item) => item.get('properties')?.split(' ').includes('cover-image')) ??
    images.find((item) => declared && item.get('id') === declared.get('content')) ??
    images.find((item) => /cover/i.test(item.get('href') ?? ''));
  const href = cover?.get('href');
  return href && posix.join(posix.dirname(packageName), unescape(href));
}
