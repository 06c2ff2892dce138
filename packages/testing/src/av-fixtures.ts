import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Meta } from '@millrace/assembly';
import { fileAt, inspect } from '@millrace/media';
import { Settings } from '@millrace/settings';
import { tempDir } from './temp-dir.ts';

/** Quick to encode, with one keyframe unless `-g` follows. */
export const H264 = '-c:v libx264 -preset ultrafast -pix_fmt yuv420p';

/** Two seconds: silence, then a quarter of full scale, then silence, then full scale. */
export const STEPS = `-f lavfi -i aevalsrc='sin(2*PI*1000*t)*(between(t,0.5,1)/4+gte(t,1.5))':d=2:s=16000`;

export interface Upload {
  name: string;
  content: Buffer;
  mime: string;
  meta: Meta;
}

/** As storage keeps a file: its path has no extension. */
export function saved(content: Buffer | string): string {
  const path = join(tempDir(), 'input');
  writeFileSync(path, content);
  return path;
}

/**
 * What ffmpeg makes of `options`, which are split at spaces. The name's extension picks the format.
 * `-` as the name writes to a pipe, where a muxer can't go back to finish its header.
 */
export function ffmpeg(name: string, options: string): Buffer {
  const args = ['-v', 'error', ...options.trim().split(/\s+/)];
  if (name === '-') return execFileSync('ffmpeg', [...args, '-'], { maxBuffer: 2 ** 30 });
  const path = join(tempDir(), name);
  execFileSync('ffmpeg', [...args, path]);
  return readFileSync(path);
}

/** A file as a robot gets it after `/upload/handle`. */
export async function uploaded(name: string, content: Buffer): Promise<Upload> {
  const { limits } = new Settings({});
  const file = await fileAt(saved(content), name);
  const { mime, meta } = await inspect(file, limits, new AbortController().signal);
  return { name, content, mime, meta };
}

export function recorded(name: string, options: string): Promise<Upload> {
  return uploaded(name, ffmpeg(name, options));
}

/** Runs `action` where ffmpeg and ffprobe are these shell scripts, or are missing. */
export async function withTools<T>(
  scripts: Record<string, string>,
  action: () => Promise<T>,
): Promise<T> {
  const { PATH = '' } = process.env;
  const folder = tempDir();
  for (const [name, script] of Object.entries(scripts)) {
    writeFileSync(join(folder, name), `#!/bin/sh\nPATH='${PATH}'\n${script}`, { mode: 0o755 });
  }
  process.env.PATH = folder;
  try {
    return await action();
  } finally {
    process.env.PATH = PATH;
  }
}
