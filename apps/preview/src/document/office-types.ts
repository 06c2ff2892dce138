/** Which of LibreOffice's programs opens a file. That settles what it can be saved as. */
export type Family = 'text' | 'spreadsheet' | 'presentation' | 'drawing';

export interface OfficeType {
  family: Family;
  /** What LibreOffice gets as the file's extension, whatever the user named it. */
  extension: string;
}

const TYPES: readonly [RegExp, Family, string][] = [
  [/^application\/msword$/, 'text', 'doc'],
  [/^application\/rtf$/, 'text', 'rtf'],
  [/wordprocessingml|vnd\.ms-word\./, 'text', 'docx'],
  [/opendocument\.text/, 'text', 'odt'],
  [/vnd\.ms-excel$/, 'spreadsheet', 'xls'],
  [/spreadsheetml|vnd\.ms-excel\./, 'spreadsheet', 'xlsx'],
  [/opendocument\.spreadsheet/, 'spreadsheet', 'ods'],
  [/vnd\.ms-powerpoint$/, 'presentation', 'ppt'],
  [/presentationml|vnd\.ms-powerpoint\./, 'presentation', 'pptx'],
  [/opendocument\.presentation/, 'presentation', 'odp'],
  [/opendocument\.graphics/, 'drawing', 'odg'],
];

export function officeTypeOf(mime: string | null): OfficeType | null {
  const found = TYPES.find(([pattern]) => pattern.test(mime ?? ''));
  return found ? { family: found[1], extension: found[2] } : null;
}
