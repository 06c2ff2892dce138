import type { FileEntry } from '@zip.js/zip.js';
import { FileReader } from '../file-reader.ts';
import { MediaError, type MediaFile } from '../media-file.ts';

const MAX_PARTS = 20_000;
/** Holds the directory of that many parts. */
const MAX_READ_BYTES = 8 * 1024 * 1024;
const MAX_XML_BYTES = 2 * 1024 * 1024;

/** The parts of a document that is a zip archive: Office Open XML, OpenDocument or EPUB. */
export class ZipParts {
  private constructor(private readonly entries: ReadonlyMap<string, FileEntry>) {}

  static async open(file: MediaFile): Promise<ZipParts> {
    const { Reader, ZipReader } = await import('@zip.js/zip.js');
    const blocks = await FileReader.open(file);
    const source = Object.assign(new Reader(file), {
      size: file.size,
      readUint8Array: async (start: number, length: number) => {
        if (length > MAX_READ_BYTES) throw new MediaError('the document has too many parts');
        // A copy, since zip.js takes a view to start where its buffer does.
        return new Uint8Array(await blocks.read(start, length));
      },
    });
    const entries = new Map<string, FileEntry>();
    let count = 0;
    try {
      const zip = new ZipReader(source, { useWebWorkers: false });
      for await (const entry of zip.getEntriesGenerator()) {
        if (++count > MAX_PARTS) throw new MediaError('the document has too many parts');
        if (!entry.directory) entries.set(entry.filename, entry);
      }
    } catch (error) {
      throw asMediaError(error);
    }
    return new ZipParts(entries);
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  /** Null if there is no such part. */
  async bytes(name: string, maxBytes: number): Promise<Buffer | null> {
    const entry = this.entries.get(name);
    if (!entry) return null;
    const pieces: Uint8Array[] = [];
    let size = 0;
    // The size that the directory declares may be false.
    const write = (piece: Uint8Array): void => {
      size += piece.length;
      if (size > maxBytes) throw new MediaError(`a part of the document is over ${maxBytes} bytes`);
      pieces.push(piece);
    };
    try {
      await entry.getData(new WritableStream({ write }));
    } catch (error) {
      throw asMediaError(error);
    }
    return Buffer.concat(pieces);
  }

  /** Empty if there is no such part. */
  async xml(name: string): Promise<string> {
    return (await this.bytes(name, MAX_XML_BYTES))?.toString() ?? '';
  }
}

/** An error of the system comes from storage, and says nothing about the file. */
function asMediaError(error: unknown): unknown {
  const isFromStorage = typeof error === 'object' && error !== null && 'syscall' in error;
  if (error instanceof MediaError || isFromStorage) return error;
  return new MediaError('the document is damaged or encrypted');
}
