import { integerOf, readObjectHead } from './objects.ts';
import { PdfDamage, type PdfReader } from './reader.ts';
import { readXrefStream, type Entry } from './xref-stream.ts';

const MAX_ENTRIES = 1_000_000;
const MAX_SECTIONS = 10_000;
const MAX_LINE_BYTES = 64;
const MAX_TRAILER_BYTES = 16 * 1024;

/** A PDF's index of its objects: the sections of all its revisions (ISO 32000-1, 7.5.4 to 7.5.8). */
export class Xref {
  /** The number of the object at each offset. */
  readonly objectAt = new Map<number, number>();
  /** Of every object in use, those inside object streams too. */
  readonly numbers = new Set<number>();
  readonly sectionOffsets = new Set<number>();
  /** The number of the document catalog. */
  root: number | undefined;
  isEncrypted = false;
  private entryCount = 0;

  private constructor(private readonly reader: PdfReader) {}

  static async read(reader: PdfReader, lastSectionOffset: number): Promise<Xref> {
    const xref = new Xref(reader);
    xref.sectionOffsets.add(lastSectionOffset);
    // A set's loop visits what is added meanwhile, and each member once, so a cycle ends.
    for (const offset of xref.sectionOffsets) await xref.readSection(offset);
    return xref;
  }

  private async readSection(offset: number): Promise<void> {
    if (this.sectionOffsets.size > MAX_SECTIONS) {
      throw new PdfDamage(`it has more than ${MAX_SECTIONS} revisions, too many to check`);
    }
    const keyword = /^\s*xref/.exec(await this.lineAt(offset));
    const trailer = await (keyword
      ? this.readTable(offset + keyword[0].length)
      : this.readStream(offset));
    if (trailer === undefined) {
      throw new PdfDamage(`its cross-reference section at byte ${offset} is missing or corrupt`);
    }
    this.root ??= integerOf(trailer, 'Root');
    this.isEncrypted ||= /\/Encrypt\b/.test(trailer);
    for (const key of ['XRefStm', 'Prev']) {
      const linked = integerOf(trailer, key);
      if (linked) this.sectionOffsets.add(linked);
    }
  }

  /** Gives the trailer. Rows are matched, not measured, since writers get their 20 bytes wrong. */
  private async readTable(start: number): Promise<string | undefined> {
    let at = start;
    let number = 0;
    for (;;) {
      const line = await this.lineAt(at);
      if (/^\s*trailer/.test(line)) break;
      const row = /^\s*(\d+)\s+\d+(?:\s+([nf])|(?=\s))/.exec(line);
      if (!row) return undefined;
      const [whole, first, use] = row;
      if (use) this.add({ number: number++, isUsed: use === 'n', offset: Number(first) });
      else number = Number(first);
      at += whole.length;
    }
    return (await this.reader.text(at, at + MAX_TRAILER_BYTES)).split('startxref')[0];
  }

  private async readStream(offset: number): Promise<string | undefined> {
    const { stream } = (await readObjectHead(this.reader, offset, this.reader.size)) ?? {};
    if (!stream || !/\/Type\s*\/XRef/.test(stream.dictionary)) return undefined;
    for await (const entry of readXrefStream(this.reader, stream)) this.add(entry);
    return stream.dictionary;
  }

  private add({ number, isUsed, offset }: Entry): void {
    this.entryCount += 1;
    if (this.entryCount > MAX_ENTRIES) {
      throw new PdfDamage(`it has more than ${MAX_ENTRIES} objects, too many to check`);
    }
    if (!isUsed) return;
    this.numbers.add(number);
    // Some writers list an object that they dropped as in use at offset 0.
    if (offset) this.objectAt.set(offset, number);
  }

  private lineAt(offset: number): Promise<string> {
    return this.reader.text(offset, offset + MAX_LINE_BYTES);
  }
}
