import { mkdir, mkdtemp, rm } from 'node:fs/promises';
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
