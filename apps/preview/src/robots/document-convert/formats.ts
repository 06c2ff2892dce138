import type { OfficeTarget } from '../../document/libreoffice.ts';
import type { Family } from '../../document/office-types.ts';
import type { Params } from './params.ts';

const OPEN_XML = 'application/vnd.openxmlformats-officedocument';
const OPEN_DOCUMENT = 'application/vnd.oasis.opendocument';

/** The formats that some conversion gives. */
export const MIME_OF = {
  csv: 'text/csv',
  doc: 'application/msword',
  docx: `${OPEN_XML}.wordprocessingml.document`,
  eps: 'application/postscript',
  gif: 'image/gif',
  html: 'text/html',
  jpg: 'image/jpeg',
  odp: `${OPEN_DOCUMENT}.presentation`,
  ods: `${OPEN_DOCUMENT}.spreadsheet`,
  odt: `${OPEN_DOCUMENT}.text`,
  ott: `${OPEN_DOCUMENT}.text-template`,
  pdf: 'application/pdf',
  png: 'image/png',
  pot: 'application/vnd.ms-powerpoint',
  pps: 'application/vnd.ms-powerpoint',
  ppt: 'application/vnd.ms-powerpoint',
  pptx: `${OPEN_XML}.presentationml.presentation`,
  rtf: 'application/rtf',
  srt: 'application/x-subrip',
  svg: 'image/svg+xml',
  txt: 'text/plain',
  vtt: 'text/vtt',
  xhtml: 'application/xhtml+xml',
  xls: 'application/vnd.ms-excel',
  xlsx: `${OPEN_XML}.spreadsheetml.sheet`,
} as const;

export type Format = keyof typeof MIME_OF;

export function formatOf(name: Params['format']): Format | null {
  const format = name === 'jpeg' ? 'jpg' : name === 'text' ? 'txt' : name;
  return format in MIME_OF ? (format as Format) : null;
}

/** Comma, double quote, and 76 for UTF-8. */
const CSV_EXPORT = 'Text - txt - csv (StarCalc):44,34,76';

/** What each of LibreOffice's programs saves, with a filter where the usual one won't do. */
const FILTERS: Record<Family, Partial<Record<Format, string | null>>> = {
  text: {
    ...usual('pdf', 'doc', 'docx', 'odt', 'ott', 'rtf', 'png', 'jpg'),
    txt: 'Text (encoded):UTF8',
    html: 'HTML (StarWriter):EmbedImages',
    xhtml: 'XHTML Writer File',
  },
  spreadsheet: {
    ...usual('pdf', 'xls', 'xlsx', 'ods', 'html', 'png', 'jpg'),
    csv: CSV_EXPORT,
    txt: CSV_EXPORT,
    xhtml: 'XHTML Calc File',
  },
  presentation: usual('pdf', 'ppt', 'pptx', 'pps', 'pot', 'odp', 'png', 'jpg', 'gif', 'svg', 'eps'),
  drawing: usual('pdf', 'png', 'jpg', 'gif', 'svg', 'eps'),
};

function usual(...formats: Format[]): Partial<Record<Format, null>> {
  return Object.fromEntries(formats.map((format) => [format, null]));
}

export function officeTarget(family: Family, format: Format): OfficeTarget | null {
  const filter = FILTERS[family][format];
  return filter === undefined ? null : { extension: format, filter: filter ?? undefined };
}
