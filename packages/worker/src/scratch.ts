import { mkdir, mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';

const REMOVAL = { recursive: true, force: true, maxRetries: 3 };

/** One attempt's temporary folders. */
export class Scratch {
  private readonly folders: string[] = [];

  constructor(private readonly root: string) {}

  async create(): Promise<string> {
    await mkdir(this.root, { recursive: true });
    const folder = await mkdtemp(join(this.root, 'job-'));
    this.folders.push(folder);
    return folder;
  }

  async clear(): Promise<void> {
    for (const folder of this.folders.splice(0)) await rm(folder, REMOVAL);
  }
}

/** Removes what crashed workers left. Others may share `root`, so only folders past any deadline go. */
export async function sweepScratch(root: string, jobTimeoutMs: number): Promise<void> {
  for (const name of await readdir(root).catch(() => [])) {
    const stats = await stat(join(root, name)).catch(() => undefined);
    if (stats && stats.mtimeMs < Date.now() - jobTimeoutMs) await rm(join(root, name), REMOVAL);
  }
}
