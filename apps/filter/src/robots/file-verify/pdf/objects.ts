import type { PdfReader } from './reader.ts';

/** A stream's dictionary is far shorter. One that isn't goes unrecognised as a stream. */
const HEAD_BYTES = 16 * 1024;

export interface Stream {
  dictionary: string;
  /** The offset of its data. */
  start: number;
  isDeflated: boolean;
}

export interface ObjectHead {
  number: number;
  /** Present if the object is a stream that has data. */
  stream?: Stream;
}

/** Reads the start of the `N G obj` at an offset. Undefined if there is none. */
export async function readObjectHead(
  reader: PdfReader,
  start: number,
  end: number,
): Promise<ObjectHead | undefined> {
  const text = await reader.text(start, Math.min(end, start + HEAD_BYTES));
  const header = /^\s*(\d+)\s+\d+\s+obj/.exec(text);
  if (!header) return undefined;

  const number = Number(header[1]);
  const opening = /endobj|>>\s*stream *(?:\r\n|[\r\n])(\s*endstream)?/.exec(text);
  if (!opening || opening[0] === 'endobj' || opening[1]) return { number };
  const dictionary = text.slice(header[0].length, opening.index);
  const isDeflated = /\/Filter[\s[]*\/FlateDecode/.test(dictionary);
  const dataStart = start + opening.index + opening[0].length;
  return { number, stream: { dictionary, start: dataStart, isDeflated } };
}

/** A dictionary's integer, or the object number of a reference. */
export function integerOf(dictionary: string, key: string): number | undefined {
  const digits = new RegExp(`/${key}\\s+(\\d+)`).exec(dictionary)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function integersOf(dictionary: string, key: string): number[] | undefined {
  return new RegExp(`/${key}\\s*\\[([\\d\\s]*)\\]`)
    .exec(dictionary)?.[1]
    ?.match(/\d+/g)
    ?.map(Number);
}
