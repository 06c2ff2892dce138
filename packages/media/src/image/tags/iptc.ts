import { isUtf8 } from 'node:buffer';

const MARKER = 0x1c;
const APPLICATION_RECORD = 2;
const HEADER_BYTES = 5;
const MAX_DATASETS = 1000;

/** The values of each dataset, by its number. exifr would read UTF-8 as Latin-1. */
export function readIptc(block: Buffer = Buffer.alloc(0)): Map<number, string[]> {
  const datasets = new Map<number, string[]>();
  for (let at = 0, count = 0; count < MAX_DATASETS; count++) {
    const start = at + HEADER_BYTES;
    if (block[at] !== MARKER || start > block.length) break;
    const value = block.subarray(start, start + block.readUInt16BE(at + 3));
    if (block[at + 1] === APPLICATION_RECORD) {
      const number = block.readUInt8(at + 2);
      const text = value.toString(isUtf8(value) ? 'utf8' : 'latin1');
      datasets.set(number, [...(datasets.get(number) ?? []), text]);
    }
    at = start + value.length;
  }
  return datasets;
}
