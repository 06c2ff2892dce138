import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

declare const afterAll: (cleanUp: () => void, timeoutMs?: number) => void;

const root = mkdtempSync(join(tmpdir(), 'millrace-test-'));

// Registered on import, so it runs after the test file's own hooks have stopped their servers.
afterAll(() => {
  rmSync(root, { recursive: true, force: true, maxRetries: 3 });
});

/** An empty folder, removed after the test file. */
export function tempDir(): string {
  return mkdtempSync(join(root, 'dir-'));
}
