import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** An empty folder, removed when the tests end. */
export function tempDir(): string {
  return mkdtempSync(join(process.env.TEST_FOLDER ?? tmpdir(), 'dir-'));
}
