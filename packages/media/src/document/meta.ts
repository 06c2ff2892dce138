import type { Meta } from '@millrace/assembly';
import type { MediaTarget } from '../media-file.ts';
import { aspectRatio } from '../numbers.ts';
import { shortened } from '../text/shortened.ts';
import { EPUB_MIME, epubPackage } from './cover.ts';
import { readPdfInfo } from './pdf-info.ts';
import { elementsOf, textOf } from './xml.ts';
import { ZipParts } from './zip-parts.ts';

/** Metadata travels in every event about its file. */
const MAX_TEXT_LENGTH = 1000;

/** Each with a part of the types that it reads. */
const READERS: readonly [string, (target: MediaTarget) => Promise<Meta>][] = [
  ['application/pdf', readPdf],
  ['application/vnd.openxmlformats-officedocument.', readOpenXml],
  ['.macroenabled.12', readOpenXml],
  ['application/vnd.oasis.opendocument.', readOpenDocument],
  [EPUB_MIME, readEpub],
];

/** Whether files of this type describe themselves. Plain text doesn't, and is never read for it. */
export function isDocument(mime: string): boolean {
  return READERS.some(([part]) => mime.includes(part));
}

export async function readDocumentMeta(target: MediaTarget, mime: string): Promise<Meta> {
  return (await READERS.find(([part]) => mime.includes(part))?.[1](target)) ?? {};
}

async function readPdf({ file, limits, signal }: MediaTarget): Promise<Meta> {
  const pdf = { name: file.name, path: await file.localPath(), limits, signal };
  const { pageCount, pages, entries } = await readPdfInfo(pdf);
  const [{ cropBox, rotation }] = pages;
  return {
    page_count: pageCount,
    page_size: `${cropBox.width}x${cropBox.height}`,
    ...cropBox,
    aspect_ratio: aspectRatio(cropBox),
    rotation,
    title: text(entries.get('Title')),
    author: text(entries.get('Author')),
    creator: text(entries.get('Creator')),
    producer: text(entries.get('Producer')),
    create_date: date(entries.get('CreationDate')),
    modify_date: date(entries.get('ModDate')),
  };
}

async function readOpenXml({ file }: MediaTarget): Promise<Meta> {
  const parts = await ZipParts.open(file);
  const core = await parts.xml('docProps/core.xml');
  const app = await parts.xml('docProps/app.xml');
  // Not every writer counts its slides, and each is a part of its own.
  const slides = parts.names.filter((name) => /^ppt\/slides\/[^/]+\.xml$/.test(name)).length;
  return {
    page_count: slides > 0 ? slides : count(textOf(app, 'Pages')),
    title: text(textOf(core, 'title')),
    author: text(textOf(core, 'creator')),
    creator: text(textOf(core, 'creator')),
    producer: text(textOf(app, 'Application')),
    create_date: date(textOf(core, 'created')),
    modify_date: date(textOf(core, 'modified')),
    word_count: count(textOf(app, 'Words')),
    character_count: count(textOf(app, 'Characters')),
    character_count_with_spaces: count(textOf(app, 'CharactersWithSpaces')),
    line_count: count(textOf(app, 'Lines')),
    paragraph_count: count(textOf(app, 'Paragraphs')),
  };
}

async function readOpenDocument({ file }: MediaTarget): Promise<Meta> {
  const xml = await (await ZipParts.open(file)).xml('meta.xml');
  const statistics = elementsOf(xml, 'document-statistic')[0]?.attributes;
  const author = text(textOf(xml, 'initial-creator')) ?? text(textOf(xml, 'creator'));
  return {
    page_count: count(statistics?.get('page-count')),
    title: text(textOf(xml, 'title')),
    author,
    creator: author,
    producer: text(textOf(xml, 'generator')),
    create_date: date(textOf(xml, 'creation-date')),
    modify_date: date(textOf(xml, 'date')),
    word_count: count(statistics?.get('word-count')),
    character_count: count(statistics?.get('non-whitespace-character-count')),
    character_count_with_spaces: count(statistics?.get('character-count')),
    line_count: null,
    paragraph_count: count(statistics?.get('paragraph-count')),
  };
}

async function readEpub({ file }: MediaTarget): Promise<Meta> {
  const parts = await ZipParts.open(file);
  const xml = await parts.xml(await epubPackage(parts));
  const author = text(textOf(xml, 'creator'));
  return {
    title: text(textOf(xml, 'title')),
    author,
    creator: author,
    create_date: date(textOf(xml, 'date')),
  };
}

function text(value: string | undefined): string | null {
  return value ? shortened(value, MAX_TEXT_LENGTH) : null;
}

function count(value: string | undefined): number | null {
  return value && /^\d{1,15}$/.test(value) ? Number(value) : null;
}

/** As ISO 8601 in UTC. A time that names no zone counts as UTC, whatever the machine's zone is. */
function date(value = ''): string | null {
  const [, day, time = 'T00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:(T[\d:]+)(?:\.\d+)?(Z|[+-][\d:]+)?)?$/.exec(value) ?? [];
  // pdfinfo leaves out an offset's minutes where they are zero.
  const moment = new Date(`${day ?? ''}${time}${zone.length === 3 ? `${zone}:00` : zone}`);
  return day && !Number.isNaN(moment.getTime()) ? moment.toISOString().replace('.000', '') : null;
}
