import { ENTRY_MODE } from '../entry.ts';
import { record, u16, u32, u64, u8, type Field } from './fields.ts';

/** The records of a zip file. Section numbers are those of PKWARE's APPNOTE.TXT. */

export const STORED = 0;
export const DEFLATED = 8;
export type Method = typeof STORED | typeof DEFLATED;

export type Encryption = 'aes256' | 'zipcrypto';

export interface Totals {
  crc: number;
  /** With what encryption adds. */
  packedSize: number;
}

export interface Header {
  name: Buffer;
  /** In epoch milliseconds. */
  modifiedAt: number;
  size: number;
  method: Method;
  encryption: Encryption | undefined;
  /** Null where they are unknown until the data has been written, and a descriptor follows it. */
  totals: Totals | null;
}

const MAX_16 = 0xffff;
const MAX_32 = 0xffff_ffff;
const FLAG = { encrypted: 1, descriptor: 1 << 3, utf8: 1 << 11 };
const VERSION = { deflate: 20, zip64: 45, aes: 51 };
const MADE_ON_UNIX = (3 << 8) | VERSION.aes;
const REGULAR_FILE = 0o100000;
const AES_METHOD = 99;

/** 4.3.7 */
export function localHeader(header: Header): Buffer {
  const { crc, packedSize } = header.totals ?? { crc: 0, packedSize: 0 };
  const size = header.totals ? header.size : 0;
  const wide = mayOverflow(header);
  const extra = extraFields(header, wide ? [size, packedSize] : []);
  return record(
    [
      u32(0x04034b50),
      ...sharedFields(header, crc, wide),
      u32(wide ? MAX_32 : packedSize),
      u32(wide ? MAX_32 : size),
      u16(header.name.length),
      u16(extra.length),
    ],
    header.name,
    extra,
  );
}

/** 4.3.9 */
export function dataDescriptor(header: Header, { crc, packedSize }: Totals): Buffer {
  const length = mayOverflow(header) ? u64 : u32;
  return record([u32(0x08074b50), crcField(header, crc), length(packedSize), length(header.size)]);
}

/** 4.3.12 */
export function centralHeader(header: Header, { crc, packedSize }: Totals, offset: number): Buffer {
  const wide = mayOverflow(header) || offset >= MAX_32;
  const extra = extraFields(header, wide ? [header.size, packedSize, offset] : []);
  return record(
    [
      u32(0x02014b50),
      u16(MADE_ON_UNIX),
      ...sharedFields(header, crc, wide),
      u32(wide ? MAX_32 : packedSize),
      u32(wide ? MAX_32 : header.size),
      u16(header.name.length),
      u16(extra.length),
      u16(0), // The comment's length
      u16(0), // The disk
      u16(0), // Internal attributes
      u32((REGULAR_FILE | ENTRY_MODE) * 2 ** 16),
      u32(wide ? MAX_32 : offset),
    ],
    header.name,
    extra,
  );
}

/** 4.3.14 to 4.3.16, for a central directory of `count` headers from `start` to `end`. */
export function endRecords(count: number, start: number, end: number): Buffer {
  const classic = record([
    u32(0x06054b50),
    u32(0), // This disk, and the directory's
    u16(Math.min(count, MAX_16)),
    u16(Math.min(count, MAX_16)),
    u32(Math.min(end - start, MAX_32)),
    u32(Math.min(start, MAX_32)),
    u16(0), // The comment's length
  ]);
  if (count < MAX_16 && end < MAX_32) return classic;
  const zip64 = [
    u32(0x06064b50),
    u64(44), // The length of the rest of this record
    u16(MADE_ON_UNIX),
    u16(VERSION.zip64),
    u64(0), // This disk, and the directory's
    u64(count),
    u64(count),
    u64(end - start),
    u64(start),
  ];
  const locator = [u32(0x07064b50), u32(0), u64(end), u32(1)];
  return record([...zip64, ...locator], classic);
}

/** 6.1.6: the byte by which a ZipCrypto reader tells a wrong password. */
export function passwordCheckByte({ modifiedAt, totals }: Header): number {
  return totals ? totals.crc >>> 24 : dosTime(new Date(modifiedAt)) >>> 8;
}

/** A local header comes before the packed size is known, so this allows for data that grows. */
function mayOverflow({ size }: Header): boolean {
  return size * 1.001 >= MAX_32;
}

function sharedFields(header: Header, crc: number, wide: boolean): Field[] {
  const { encryption, method, totals } = header;
  const isAes = encryption === 'aes256';
  const plainVersion = wide ? VERSION.zip64 : VERSION.deflate;
  const modified = new Date(header.modifiedAt);
  return [
    u16(isAes ? VERSION.aes : plainVersion),
    u16(FLAG.utf8 | (encryption ? FLAG.encrypted : 0) | (totals ? 0 : FLAG.descriptor)),
    u16(isAes ? AES_METHOD : method),
    u16(dosTime(modified)),
    u16(dosDate(modified)),
    crcField(header, crc),
  ];
}

/** AE-2 leaves the checksum out, since it would give away the content of a short file. */
function crcField({ encryption }: Header, crc: number): Field {
  return u32(encryption === 'aes256' ? 0 : crc);
}

function extraFields({ encryption, method, modifiedAt }: Header, zip64: number[]): Buffer {
  const fields: Field[] = [];
  if (zip64.length > 0) fields.push(u16(0x0001), u16(8 * zip64.length), ...zip64.map(u64));
  // Info-ZIP's timestamp, which unlike the DOS one doesn't depend on a time zone.
  fields.push(u16(0x5455), u16(5), u8(1), u32(Math.floor(modifiedAt / 1000)));
  if (encryption === 'aes256') {
    // WinZip's field: version AE-2, the letters "AE", 256-bit keys, and the real method.
    fields.push(u16(0x9901), u16(7), u16(2), u16(0x4541), u8(3), u16(method));
  }
  return record(fields);
}

function dosTime(date: Date): number {
  return (date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1);
}

function dosDate(date: Date): number {
  return (
    ((date.getUTCFullYear() - 1980) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate()
  );
}
