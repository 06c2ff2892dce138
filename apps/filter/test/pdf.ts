import { deflateSync } from 'node:zlib';

const DRAWING = Array.from({ length: 400 }, (_, at) => `${at} ${(at * at) % 97} 1 1 re f`).join(
  '\n',
);

const deflate = (data: Uint8Array | string) => deflateSync(data).toString('latin1');
const stream = (entries: string, data: string) =>
  `<< ${entries} /Filter /FlateDecode /Length ${data.length} >>\nstream\n${data}\nendstream`;
const ending = (xrefOffset: number) => `\nstartxref\n${xrefOffset}\n%%EOF\n`;
const tableRow = (offset: number) => `${String(offset).padStart(10, '0')} 00000 n \n`;

/** A one-page PDF as Latin-1 text, indexed by a classic table or by a cross-reference stream. */
export function makePdf(index: 'table' | 'stream'): string {
  let pdf = '%PDF-1.5\n';
  const offsets = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    '<< /Type /Pages /Kids [3 0 R] /Count 1 >>',
    '<< /Type /Page /Parent 2 0 R /MediaBox [0 0 400 100] /Contents 4 0 R >>',
    stream('', deflate(DRAWING)),
    '<< /Title (Dots) >>',
  ].map((body, at) => {
    const offset = pdf.length;
    pdf += `${at + 1} 0 obj\n${body}\nendobj\n`;
    return offset;
  });
  const section = index === 'table' ? xrefTable(offsets) : xrefStream([...offsets, pdf.length]);
  return pdf + section + ending(pdf.length);
}

/** Appends a revision that replaces one object, as signing or filling in a form does. */
export function revise(pdf: string): string {
  const previous = /(\d+)\n%%EOF\n$/.exec(pdf)?.[1];
  const body = `${pdf}5 0 obj\n<< /Title (Revised) >>\nendobj\n`;
  const trailer = `trailer\n<< /Size 7 /Root 1 0 R /Prev ${previous} >>`;
  return `${body}xref\n5 1\n${tableRow(pdf.length)}${trailer}${ending(body.length)}`;
}

function xrefTable(offsets: number[]): string {
  const rows = offsets.map(tableRow).join('');
  return `xref\n0 6\n0000000000 65535 f \n${rows}trailer\n<< /Size 6 /Root 1 0 R >>`;
}

/** Each row is stored as its difference from the row above, which is PNG's filter 2. */
function xrefStream(offsets: number[]): string {
  const rows = [[0, 0, 0, 0], ...offsets.map((offset) => [1, offset >> 8, offset & 255, 0])];
  const filtered = rows.flatMap((row, y) => [2, ...row.map((v, x) => v - (rows[y - 1]?.[x] ?? 0))]);
  const entries = '/Type /XRef /Size 7 /W [1 2 1] /Root 1 0 R';
  const parameters = '/DecodeParms << /Predictor 12 /Columns 4 >>';
  return `6 0 obj\n${stream(`${entries} ${parameters}`, deflate(Uint8Array.from(filtered)))}\nendobj`;
}
