import { integerOf, integersOf, type Stream } from './objects.ts';
import { PdfDamage, type PdfReader } from './reader.ts';

export interface Entry {
  number: number;
  isUsed: boolean;
  /** Absent for an object inside an object stream. */
  offset?: number;
}

const MAX_FIELD_BYTES = 8;
const FIRST_PNG_PREDICTOR = 10;
const TYPE = { free: 0, atOffset: 1 };

/** Reads the binary form of a cross-reference section (ISO 32000-1, 7.5.8). */
export async function* readXrefStream(reader: PdfReader, stream: Stream): AsyncIterable<Entry> {
  const { dictionary, start, isDeflated } = stream;
  const corrupt = new PdfDamage(`its cross-reference stream at byte ${start} is corrupt`);
  const widths = integersOf(dictionary, 'W') ?? [];
  const [typeWidth = 0, offsetWidth = 0, lastWidth = 0] = widths;
  if (offsetWidth === 0 || widths.some((width) => width > MAX_FIELD_BYTES)) throw corrupt;

  const rows = rowsOf(
    isDeflated ? reader.inflate(start, reader.size) : reader.chunks(start, reader.size),
    typeWidth + offsetWidth + lastWidth,
    (integerOf(dictionary, 'Predictor') ?? 1) >= FIRST_PNG_PREDICTOR,
  );
  const ranges = integersOf(dictionary, 'Index') ?? [0, integerOf(dictionary, 'Size') ?? 0];
  try {
    for (const number of numbersIn(ranges)) {
      const { value: row } = await rows.next();
      if (!row) throw corrupt;
      const type = typeWidth === 0 ? TYPE.atOffset : bigEndian(row.subarray(0, typeWidth));
      const offset = bigEndian(row.subarray(typeWidth, typeWidth + offsetWidth));
      yield { number, isUsed: type !== TYPE.free, ...(type === TYPE.atOffset && { offset }) };
    }
  } finally {
    await rows.return(undefined);
  }
}

/** `ranges` is pairs of a first number and a count. */
function* numbersIn(ranges: number[]): Iterable<number> {
  for (let at = 0; at < ranges.length; at += 2) {
    const [first = 0, count = 0] = ranges.slice(at, at + 2);
    for (let index = 0; index < count; index += 1) yield first + index;
  }
}

async function* rowsOf(
  chunks: AsyncIterable<Buffer>,
  width: number,
  isPredicted: boolean,
): AsyncGenerator<Uint8Array, undefined> {
  const stride = isPredicted ? width + 1 : width;
  let row: Uint8Array = new Uint8Array(width);
  let pending = Buffer.alloc(0);
  for await (const chunk of chunks) {
    pending = Buffer.concat([pending, chunk]);
    for (; pending.length >= stride; pending = pending.subarray(stride)) {
      const stored = pending.subarray(0, stride);
      row = isPredicted ? unfilter(stored, row) : stored;
      yield row;
    }
  }
}

/** Undoes the PNG filter that a row's first byte names. */
function unfilter(stored: Buffer, above: Uint8Array): Uint8Array {
  const row = new Uint8Array(above.length);
  for (const [at, up] of above.entries()) {
    const left = row[at - 1] ?? 0;
    const predictions = [0, left, up, (left + up) >> 1, paeth(left, up, above[at - 1] ?? 0)];
    row[at] = stored.readUInt8(at + 1) + (predictions[stored.readUInt8(0)] ?? 0);
  }
  return row;
}

function paeth(left: number, up: number, upLeft: number): number {
  const distance = (value: number): number => Math.abs(left + up - upLeft - value);
  return [up, upLeft].reduce((best, next) => (distance(next) < distance(best) ? next : best), left);
}

function bigEndian(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum * 256 + byte, 0);
}
