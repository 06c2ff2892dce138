import type { FileReader } from '../file-reader.ts';

/** Holds the directory of a document with a few thousand parts. */
const TAIL_BYTES = 256 * 1024;
const END_RECORD = Buffer.from('PK\x05\x06', 'latin1');
const END_RECORD_BYTES = 22;
const ENTRY_SIGNATURE = 0x02014b50;
const ENTRY_BYTES = 46;

const OPEN_XML = 'application/vnd.openxmlformats-officedocument';
const MIME_BY_PART: readonly [string, string][] = [
  ['word/document.xml', `${OPEN_XML}.wordprocessingml.document`],
  ['xl/workbook.xml', `${OPEN_XML}.spreadsheetml.sheet`],
  ['ppt/presentation.xml', `${OPEN_XML}.presentationml.presentation`],
];

/**
 * Some writers put an Office document's telling parts after megabytes of pictures. The zip's
 * directory lists them all in one read.
 */
export async function mimeOfOfficeZip(reader: FileReader): Promise<string | undefined> {
  const names = entryNames(
    await reader.read(Math.max(0, reader.file.size - TAIL_BYTES), TAIL_BYTES),
  );
  if (!names.has('[Content_Types].xml')) return undefined;
  return MIME_BY_PART.find(([part]) => names.has(part))?.[1];
}

function entryNames(tail: Buffer): Set<string> {
  const names = new Set<string>();
  const end = tail.lastIndexOf(END_RECORD);
  if (end < 0 || end + END_RECORD_BYTES > tail.length) return names;
  let at = end - tail.readUInt32LE(end + 12);
  while (at >= 0 && at + ENTRY_BYTES <= end && tail.readUInt32LE(at) === ENTRY_SIGNATURE) {
    const nameEnd = at + ENTRY_BYTES + tail.readUInt16LE(at + 28);
    names.add(tail.toString('latin1', at + ENTRY_BYTES, nameEnd));
    at = nameEnd + tail.readUInt16LE(at + 30) + tail.readUInt16LE(at + 32);
  }
  return names;
}
