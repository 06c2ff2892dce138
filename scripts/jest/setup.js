import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hostSharedServers } from '@millrace/testing/shared-servers';

/** The folder outlives every hook, and so every server that writes to it. */
export default async function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-test-'));
  process.env.TEST_FOLDER = folder;
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  // Most of a run goes into starting processes. Huge pages make a fork and a start cheaper, and a
  // server that lives for seconds would optimize mostly the code that has loaded it.
  process.env.GLIBC_TUNABLES ??= 'glibc.malloc.hugetlb=1';
  process.env.TEST_NODE_FLAGS = '--interrupt-budget=4000000';
  globalThis.stopSharedServers = await hostSharedServers();
}
