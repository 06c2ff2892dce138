import { createCipheriv } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ffmpeg as record, tempDir } from '@millrace/testing';
import sharp from 'sharp';
import { inspect } from '../src/index.ts';

export const LIMITS = { maxImagePixels: 100_000_000, probeTimeoutMs: 30_000 };
export const NEVER = new AbortController().signal;

/** As storage keeps a file: its path has no extension. */
export function mediaFile(name: string, content: Buffer | string) {
  const bytes = Buffer.from(content);
  return {
    name,
    size: bytes.length,
    bytes: async (range?: { start: number; end: number }) =>
      range ? bytes.subarray(range.start, range.end + 1) : bytes,
    localPath: async () => {
      const path = join(tempDir(), 'stored');
      writeFileSync(path, bytes);
      return path;
    },
  };
}

export function inspected(name: string, content: Buffer | string) {
  return inspect(mediaFile(name, content), LIMITS, NEVER);
}

/** The same incompressible bytes on every run. */
export function noise(length: number) {
  const zeros = Buffer.alloc(16);
  return createCipheriv('aes-128-ctr', zeros, zeros).update(Buffer.alloc(length));
}

export function picture(width = 60, height = 40) {
  return sharp(noise(width * height * 3), { raw: { width, height, channels: 3 } });
}

export const VIDEO = '-f lavfi -i testsrc=d=2:s=64x48:r=10';
export const AUDIO = '-f lavfi -i sine=d=2:r=48000';

/** `-` as the extension writes to a pipe. */
export function ffmpeg(options: string, extension: string) {
  return record(extension === '-' ? '-' : `out.${extension}`, options);
}

export async function saved(content: Buffer | string) {
  return mediaFile('', content).localPath();
}

/** A grey 8-bit RGB Photoshop file with a section of layers. */
export function psd(width: number, height: number) {
  const header = Buffer.alloc(38);
  header.write('8BPS\0\x01');
  header.writeUInt16BE(3, 12);
  header.writeUInt32BE(height, 14);
  header.writeUInt32BE(width, 18);
  header.writeUInt16BE(8, 22);
  header.writeUInt16BE(3, 24);
  header.writeUInt32BE(20_000, 34);
  return Buffer.concat([header, Buffer.alloc(20_002), Buffer.alloc(width * height * 3, 128)]);
}
