import type { InputFile } from '@millrace/worker';
import { readObjectHead } from './objects.ts';
import { PdfDamage, PdfReader } from './reader.ts';
import { Xref } from './xref.ts';

/** Room for the padding that some scanners and servers add after `%%EOF`. */
const TAIL_BYTES = 4096;
/** Zlib data can grow a thousandfold, so past this much a stream is taken on trust. */
const MAX_INFLATED_BYTES = 256 * 1024 * 1024;

/**
 * What is wrong with a PDF's structure, or null if nothing is. Viewers rebuild a broken index and
 * draw what they can, so that a file opens says little about whether it is whole.
 */
export async function findPdfDamage(file: InputFile, signal: AbortSignal): Promise<string | null> {
  try {
    await checkPdf(new PdfReader(file, signal));
    return null;
  } catch (error) {
    if (error instanceof PdfDamage) return error.message;
    throw error;
  }
}

async function checkPdf(reader: PdfReader): Promise<void> {
  const xref = await Xref.read(reader, await findLastSection(reader));
  if (xref.root === undefined || !xref.numbers.has(xref.root)) {
    throw new PdfDamage('it has no document catalog');
  }
  const bounds = Float64Array.from([...xref.objectAt.keys(), ...xref.sectionOffsets]).sort();
  for (const [index, start] of bounds.entries()) {
    // A cross-reference stream lists itself, and has been read already.
    if (xref.sectionOffsets.has(start)) continue;
    await checkObject(reader, xref, start, Math.min(bounds[index + 1] ?? Infinity, reader.size));
  }
}

async function findLastSection(reader: PdfReader): Promise<number> {
  const tail = await reader.text(Math.max(0, reader.size - TAIL_BYTES), reader.size);
  const ending = [...tail.matchAll(/startxref\s+(\d+)\s+%%EOF/g)].at(-1);
  // An object after the last marker is the start of a revision that never got its own.
  if (!ending || /\d\s+obj\b/.test(tail.slice(ending.index))) {
    throw new PdfDamage('it is cut short: its end-of-file marker is missing');
  }
  return Number(ending[1]);
}

async function checkObject(
  reader: PdfReader,
  xref: Xref,
  start: number,
  end: number,
): Promise<void> {
  const head = await readObjectHead(reader, start, end);
  if (!head || head.number !== xref.objectAt.get(start)) {
    throw new PdfDamage(`the object that its index lists at byte ${start} is not there`);
  }
  if (head.stream?.isDeflated && !xref.isEncrypted) {
    let inflatedBytes = 0;
    for await (const chunk of reader.inflate(head.stream.start, end)) {
      inflatedBytes += chunk.length;
      if (inflatedBytes > MAX_INFLATED_BYTES) break;
    }
  }
  if (!(await reader.contains('endobj', start, end))) {
    throw new PdfDamage(`its object ${head.number} has no end`);
  }
}
