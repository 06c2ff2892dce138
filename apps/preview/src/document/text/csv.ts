export const TABLE_MIME = /^text\/(csv|tab-separated-values)$/;

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 10;

/** The delimiter that splits the first rows most evenly, and then into the most columns. */
export function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    const widths = parseRows(text, delimiter, SAMPLE_ROWS).map((row) => row.length);
    const [columns = 1] = widths;
    const even = widths.filter((width) => width === columns).length;
    return columns > 1 ? even + 1 - 1 / columns : 0;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))] ?? ',';
}

/** The first rows, as RFC 4180 reads them. The text may be cut off anywhere. */
export function parseRows(text: string, delimiter: string, count: number): string[][] {
  const end = `[${delimiter}\\r\\n]`;
  const field = new RegExp(`(?:"((?:[^"]|"")*)"(?=${end}|$)|(.*?))(\\r\\n|${end}|$)`, 'sy');
  const rows: string[][] = [];
  let row: string[] = [];
  while (rows.length < count && (field.lastIndex < text.length || row.length > 0)) {
    const [, quoted, bare = '', ending] = field.exec(text) ?? [];
    row.push(quoted?.replaceAll('""', '"') ?? bare);
    if (ending === delimiter) continue;
    if (row.length > 1 || quoted !== undefined || bare !== '') rows.push(row);
    row = [];
  }
  return rows;
}
