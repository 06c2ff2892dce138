import { execFile } from 'node:child_process';
import { createCipheriv } from 'node:crypto';
import { mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { REPOSITORY } from '@millrace/testing/server';
import sharp from 'sharp';

export const exec = promisify(execFile);
const MB = 1_000_000;

export function seededBytes(seed: number, length: number): Buffer {
  return createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(
    Buffer.alloc(length),
  );
}

/** Seeded noise, enlarged so that it has about the detail and the file size of a photograph. */
export function photo(seed: number, width: number, height: number): Promise<Buffer> {
  const raw = {
    width: Math.ceil(width / 8),
    height: Math.ceil(height / 8),
    channels: 3,
  } as const;
  return sharp(seededBytes(seed, raw.width * raw.height * 3), { raw })
    .resize(width, height)
    .jpeg({ quality: 90 })
    .toBuffer();
}

/** Real text: the source of installed packages, in the order of their paths. */
async function sourceText(bytes: number): Promise<Buffer> {
  const root = join(REPOSITORY, 'node_modules');
  const parts: Buffer[] = [];
  let size = 0;
  for (const name of (await readdir(root)).sort()) {
    if (/^\.|^@millrace/.test(name)) continue;
    for (const path of (await readdir(join(root, name), { recursive: true })).sort()) {
      if (!/\.(js|ts|md|json)$/.test(path) || !(await stat(join(root, name, path))).isFile())
        continue;
      const part = await readFile(join(root, name, path));
      parts.push(part);
      if ((size += part.length) >= bytes) return Buffer.concat(parts, bytes);
    }
  }
  throw new Error(`node_modules holds less than ${bytes} bytes of text.`);
}

/** 100 MB in ten files. Resolves to the paths. */
export async function textFiles(folder: string): Promise<string[]> {
  await mkdir(folder);
  const text = await sourceText(100 * MB);
  const paths = Array.from({ length: 10 }, (_, part) => join(folder, `source-${part}.txt`));
  for (const [part, path] of paths.entries()) {
    await writeFile(path, text.subarray(part * 10 * MB, (part + 1) * 10 * MB));
  }
  return paths;
}

/** 100 MB in about equal quarters: photos, a video, text and machine code. Resolves to the paths. */
export async function mixedFiles(folder: string): Promise<string[]> {
  await mkdir(folder);
  const save = (name: string, content: Buffer): Promise<void> =>
    writeFile(join(folder, name), content);
  for (let seed = 1, size = 0; size < 27 * MB; seed++) {
    const content = await photo(seed, 4000, 3000);
    size += content.length;
    await save(`photo-${seed}.jpg`, content);
  }
  const picture = 'testsrc2=size=1280x720:rate=30:duration=10,noise=alls=20:allf=t:all_seed=1';
  const encoding = '-c:v libx264 -preset ultrafast -b:v 20M -maxrate 20M -bufsize 2M'.split(' ');
  await exec('ffmpeg', [
    '-v',
    'error',
    '-f',
    'lavfi',
    '-i',
    picture,
    ...encoding,
    join(folder, 'clip.mp4'),
  ]);
  const [text, code] = [await sourceText(25 * MB), await readFile(process.execPath)];
  for (let part = 0; part < 10; part++) {
    const [start, end] = [part * 2.5 * MB, (part + 1) * 2.5 * MB];
    await save(`source-${part}.txt`, text.subarray(start, end));
    await save(`program-${part}.bin`, code.subarray(start, end));
  }
  return (await readdir(folder)).sort().map((name) => join(folder, name));
}
