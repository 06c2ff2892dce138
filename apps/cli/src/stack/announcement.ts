import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const FILE = 'api-url';
const PATIENCE_MS = 3000;

/** Tells other commands where the server on this data folder is. */
export function announceUrl(dataDir: string, url: string): Promise<void> {
  return writeFile(join(dataDir, FILE), url);
}

/** Undefined unless a server answers there. */
export async function announcedUrl(dataDir: string): Promise<string | undefined> {
  try {
    const url = await readFile(join(dataDir, FILE), 'utf8');
    const { ok } = await fetch(`${url}/healthz`, {
      method: 'HEAD',
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    return ok ? url : undefined;
  } catch {
    return undefined;
  }
}
