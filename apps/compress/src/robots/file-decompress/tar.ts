import { pipeline } from 'node:stream/promises';
import { extract, type Header } from 'tar-stream';
import { Refusal, type ArchiveReader, type Bytes, type Entry } from './archive.ts';
import { nameDecoder } from './name-encoding.ts';

export const TAR_BLOCK_BYTES = 512;
const CHECKSUM = { start: 148, end: 156 };

type PaxRecords = Readonly<Record<string, string>>;

export const readTar: ArchiveReader = ({ source }) => tarEntries(source.stream());

export async function* tarEntries(bytes: Bytes): AsyncGenerator<Entry> {
  // Latin-1 keeps a name's bytes as they are. The "unknown" format is the original one of Unix V7.
  const options = { filenameEncoding: 'latin1', allowUnknownFormat: true };
  const parser = extract(options as Parameters<typeof extract>[0]);
  const feeding = pipeline(bytes, parser);
  // Its failure reaches the loop through the parser, or else the last line.
  feeding.catch(() => undefined);
  for await (const content of parser) {
    yield entryOf(content.header, content as Bytes);
    content.resume();
  }
  await feeding;
}

/** The oldest headers have no signature, but every one has a checksum. */
export function isTarHeader(block: Buffer): boolean {
  if (block.length < TAR_BLOCK_BYTES) return false;
  const blanked = Buffer.from(block.subarray(0, TAR_BLOCK_BYTES)).fill(
    ' ',
    CHECKSUM.start,
    CHECKSUM.end,
  );
  const stated = parseInt(block.toString('latin1', CHECKSUM.start, CHECKSUM.end), 8);
  return stated === blanked.reduce((sum, byte) => sum + byte, 0);
}

function entryOf(header: Header, content: Bytes): Entry {
  const pax = (header.pax ?? {}) as PaxRecords;
  const path = pax.path ?? decodeName(header.name);
  const isSparse = Object.keys(pax).some((key) => key.startsWith('GNU.sparse.'));
  switch (isSparse ? null : header.type) {
    case 'file':
    case 'contiguous-file':
      return path.endsWith('/') ? { kind: 'directory', path } : { kind: 'file', path, content };
    case 'directory':
      return { kind: 'directory', path };
    case 'link':
    case 'symlink': {
      const target = pax.linkpath ?? decodeName(header.linkname);
      return { kind: header.type === 'link' ? 'hardlink' : 'symlink', path, target };
    }
    case 'character-device':
    case 'block-device':
    case 'fifo':
      return { kind: 'device', path };
    default:
      throw new Refusal(`${JSON.stringify(path)} is a sparse file or of an unknown kind`);
  }
}

function decodeName(latin1: string | null): string {
  const bytes = Buffer.from(latin1 ?? '', 'latin1');
  return nameDecoder([bytes])(bytes);
}
