import { decodeText } from '@millrace/assembly';

/** Enough to tell whether a text opens with a signature or with markup. */
const OPENING_BYTES = 512;

const MIME_BY_OPENING: readonly [RegExp, string][] = [
  [/^\s*%PDF-\d/, 'application/pdf'],
  [/^%!PS/, 'application/postscript'],
  [/^\{\\rtf/, 'application/rtf'],
  [/^!<arch>\n/, 'application/x-unix-archive'],
  [/^WEBVTT(\s|$)/, 'text/vtt'],
  [/^BEGIN:VCARD/i, 'text/vcard'],
  [/^BEGIN:VCALENDAR/i, 'text/calendar'],
  [/^-----BEGIN PGP MESSAGE-----/, 'application/pgp-encrypted'],
];

/** No image, audio or video types: a name alone must not get a file past a filter on those. */
const MIME_BY_EXTENSION = new Map(
  Object.entries({
    css: 'text/css',
    csv: 'text/csv',
    eml: 'message/rfc822',
    geojson: 'application/geo+json',
    htm: 'text/html',
    html: 'text/html',
    js: 'text/javascript',
    json: 'application/json',
    jsonl: 'application/x-ndjson',
    m3u8: 'application/vnd.apple.mpegurl',
    markdown: 'text/markdown',
    md: 'text/markdown',
    mjs: 'text/javascript',
    ndjson: 'application/x-ndjson',
    obj: 'model/obj',
    sh: 'application/x-sh',
    sql: 'application/sql',
    srt: 'application/x-subrip',
    stl: 'model/stl',
    toml: 'application/toml',
    tsv: 'text/tab-separated-values',
    txt: 'text/plain',
    xml: 'application/xml',
    yaml: 'application/yaml',
    yml: 'application/yaml',
  }),
);

/** One item that may precede the root: a processing instruction, a comment or a doctype. */
const PROLOG_ITEM = /\s*(?:<\?.*?\?>|<!--.*?-->|<!doctype[^>[]*(?:\[.*?\]\s*)?>)/isy;
const ROOT_TAG = /\s*<(?:[\w.-]+:)?([\w.-]+)[\s/>]/y;

const PAGE_ROOTS = new Set(['html', 'head', 'body']);
/** Markdown and templates may open with these too, so a name has the first say. */
const FRAGMENT_ROOTS = new Set('a div h1 iframe meta p script style table title'.split(' '));

export function mimeOfText(head: Buffer, extension: string): string {
  const opening = decodeText(head.subarray(0, OPENING_BYTES));
  const signed = MIME_BY_OPENING.find(([pattern]) => pattern.test(opening))?.[1];
  if (signed) return signed;
  if (/^\s*(<|$)/.test(opening)) return mimeOfMarkup(decodeText(head), extension);
  return mimeOfTextName(extension) ?? 'text/plain';
}

export function mimeOfTextName(extension: string): string | undefined {
  return MIME_BY_EXTENSION.get(extension);
}

function mimeOfMarkup(text: string, extension: string): string {
  const prolog = prologOf(text);
  ROOT_TAG.lastIndex = prolog.length;
  const root = ROOT_TAG.exec(text)?.[1]?.toLowerCase() ?? '';
  if (root === 'svg') return 'image/svg+xml';
  if (PAGE_ROOTS.has(root) || /<!doctype\s+html/i.test(prolog)) return 'text/html';
  if (/^\s*<\?xml\s/.test(prolog)) return 'application/xml';
  return mimeOfTextName(extension) ?? (FRAGMENT_ROOTS.has(root) ? 'text/html' : 'text/plain');
}

/** The text before a document's root element. */
function prologOf(text: string): string {
  let end = 0;
  PROLOG_ITEM.lastIndex = 0;
  while (PROLOG_ITEM.test(text)) end = PROLOG_ITEM.lastIndex;
  return text.slice(0, end);
}
