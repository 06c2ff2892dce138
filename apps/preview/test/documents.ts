import { execFileSync, spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '@millrace/testing';
import sharp from 'sharp';

export * from '@millrace/testing/documents';

export function solid(background, width = 40, height = 40) {
  return sharp({ create: { width, height, channels: 3, background } })
    .png()
    .toBuffer();
}

/** The share of a preview's pixels that are near a colour. */
export function shareOf({ data }, color) {
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    if (color.every((value, channel) => Math.abs(data[at + channel] - value) < 40)) count++;
  }
  return count / (data.length / 4);
}

/** Runs `work` as on a machine with neither LibreOffice nor Chromium. */
export async function withoutOptionalTools(work) {
  const { PATH } = process.env;
  const folder = tempDir();
  for (const tool of ['pdfinfo', 'pdftoppm', 'pdffonts']) {
    symlinkSync(
      execFileSync('sh', ['-c', `command -v ${tool}`])
        .toString()
        .trim(),
      join(folder, tool),
    );
  }
  process.env.PATH = folder;
  try {
    return await work();
  } finally {
    process.env.PATH = PATH;
  }
}

/** The ids of the processes under this one whose command line matches. */
export function descendants(pattern) {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='])
    .toString()
    .trim()
    .split('\n');
  const all = lines
    .map((line) => line.trim().split(/\s+/))
    .map(([id, parent, ...args]) => ({ id, parent, args }));
  const under = (root) =>
    all.filter(({ parent }) => parent === root).flatMap((child) => [child, ...under(child.id)]);
  return under(String(process.pid))
    .filter(({ args }) => pattern.test(args.join(' ')))
    .map(({ id }) => id);
}

/** Those of the processes that are neither gone nor waiting to be reaped. */
export function stillRunning(ids) {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,stat=']).toString().trim().split('\n');
  return lines
    .map((line) => line.trim().split(/\s+/))
    .filter(([id, state]) => ids.includes(id) && state[0] !== 'Z');
}

export function hasLandlock() {
  const askForVersion = 'exit(syscall(444, 0, 0, 1) < 1)';
  return (
    process.platform === 'linux' && spawnSync('/usr/bin/perl', ['-e', askForVersion]).status === 0
  );
}
