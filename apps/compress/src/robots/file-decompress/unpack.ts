import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RobotRun } from '@millrace/worker';
import { Refusal, type Archive, type ArchiveReader, type Bytes } from './archive.ts';
import { Budget } from './budget.ts';
import { innerPath, innerTarget } from './paths.ts';

export interface Unpacked {
  /** From the archive's root. */
  path: string;
  content: Bytes;
}

type Helpers = Pick<RobotRun<unknown>, 'warn' | 'scratch'>;

/** The files of an archive, checked and counted. No name from it ever reaches the file system. */
export async function* unpack(
  read: ArchiveReader,
  archive: Archive,
  { warn, scratch }: Helpers,
): AsyncGenerator<Unpacked> {
  const budget = new Budget(archive.limits);
  const linksTo = new Map<string, string[]>();
  let files = 0;
  let others = 0;
  for await (const entry of read(archive)) {
    budget.countEntry();
    const path = innerPath(entry.path);
    if (entry.kind === 'directory') continue;
    if (path === '') throw new Refusal('an entry has no name');
    if (entry.kind === 'file') {
      files++;
      yield { path, content: budget.counted(entry.content) };
      continue;
    }
    const target = 'target' in entry ? innerTarget(entry) : null;
    if (entry.kind !== 'hardlink' || target === null) others++;
    else if (linksTo.has(target)) linksTo.get(target)?.push(path);
    else linksTo.set(target, [path]);
  }
  if (linksTo.size > 0) {
    const spool = join(await scratch(), 'linked');
    for await (const copy of copiesOf(linksTo, read, archive, spool)) {
      yield { ...copy, content: budget.counted(copy.content) };
    }
  }
  others += [...linksTo.values()].flat().length;
  const name = JSON.stringify(archive.source.file.name);
  if (others > 0) warn(`Links and devices in ${name} were left out: ${others} in all.`);
  if (files === 0) warn(`${name} holds no files.`);
}

/**
 * tar stores a file with several names once, and its bytes have gone by when the other names come.
 * This reads the archive again, and takes the links that it serves out of `linksTo`.
 */
async function* copiesOf(
  linksTo: Map<string, string[]>,
  read: ArchiveReader,
  archive: Archive,
  spool: string,
): AsyncGenerator<Unpacked> {
  for await (const entry of read(archive)) {
    const target = innerPath(entry.path);
    const paths = linksTo.get(target);
    if (entry.kind !== 'file' || !paths) continue;
    await writeFile(spool, entry.content).catch((error: unknown) => archive.source.fail(error));
    for (const path of paths) yield { path, content: createReadStream(spool) };
    linksTo.delete(target);
    if (linksTo.size === 0) return;
  }
}
