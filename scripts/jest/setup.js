import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hostSharedServers } from '@millrace/testing/shared-servers';

/** The folder outlives every hook, and so every server that writes to it. */
export default async function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-test-'));
  process.env.TEST_FOLDER = folder;
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  globalThis.stopSharedServers = await hostSharedServers();
}
