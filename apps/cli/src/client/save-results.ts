import { createWriteStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join, parse, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { AssemblyStatus } from '@millrace/assembly';
import pMap from 'p-map';

export interface SavedFile {
  path: string;
  size: number;
}

const DOWNLOADS_AT_ONCE = 8;
/** File systems allow 255 bytes; the rest is room for a number. */
const MAX_NAME_BYTES = 240;

/** Writes each result to `<out>/<step>/<relative_path>/<name>`. Names that collide, or would replace an input, are numbered. */
export function saveResults(
  results: AssemblyStatus['results'],
  out: string,
  inputs: readonly string[],
): Promise<SavedFile[]> {
  const claim = pathClaimer(inputs);
  const downloads = Object.entries(results).flatMap(([step, files]) =>
    files.map(({ name, size, meta, ssl_url: url }) => {
      const segments = [step, ...foldersOf(meta.relative_path), name];
      return { url, size, path: claim(join(out, ...segments.map(safeName))) };
    }),
  );
  return pMap(downloads, download, { concurrency: DOWNLOADS_AT_ONCE });
}

async function download({ url, path, size }: SavedFile & { url: string }): Promise<SavedFile> {
  const response = await fetch(url);
  if (!response.ok || !response.body)
    throw new Error(`${path}: its download got HTTP ${response.status}.`);
  await mkdir(dirname(path), { recursive: true });
  await pipeline(response.body, createWriteStream(path)).catch(async (error: unknown) => {
    await rm(path, { force: true });
    throw error;
  });
  return { path, size };
}

function foldersOf(path: unknown): string[] {
  return typeof path === 'string' ? path.split('/').filter(Boolean) : [];
}

/** A name from a server must stay one segment of the path. */
function safeName(name: string): string {
  const characters = Array.from(name.replace(/[/\\\p{Cc}]/gu, '_').replace(/^\.{0,2}$/, '_'));
  const kept = characters.slice(-MAX_NAME_BYTES);
  while (Buffer.byteLength(kept.join('')) > MAX_NAME_BYTES) kept.shift();
  return kept.join('');
}

function pathClaimer(reserved: readonly string[]): (path: string) => string {
  // Lowercase, since some file systems don't tell the cases apart.
  const keyOf = (path: string): string => resolve(path).toLowerCase();
  const lastNumber = new Map(reserved.map((path) => [keyOf(path), 1]));
  return (path) => {
    const { dir, name, ext } = parse(path);
    let [candidate, number] = [path, lastNumber.get(keyOf(path)) ?? 1];
    while (lastNumber.has(keyOf(candidate))) candidate = join(dir, `${name}_${++number}${ext}`);
    lastNumber.set(keyOf(candidate), 1).set(keyOf(path), number);
    return candidate;
  };
}
