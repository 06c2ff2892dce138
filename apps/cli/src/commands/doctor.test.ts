import { spawnSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tempDir } from '@millrace/testing';
import { TOOLS } from '../system/tools.ts';

const CLI = fileURLToPath(new URL('../../bin/millrace.js', import.meta.url));

/** On a machine with the required tools alone, and an apt-get that installs nothing. */
function doctor(...options) {
  const PATH = tempDir();
  for (const { name, find } of TOOLS) symlinkSync(find(), join(PATH, name));
  writeFileSync(join(PATH, 'apt-get'), '#!/bin/sh\n', { mode: 0o755 });
  return spawnSync(process.execPath, [CLI, 'doctor', ...options], {
    env: { PATH },
    encoding: 'utf8',
  });
}

it('lists the optional tools and how to get them, and succeeds without them', () => {
  const { status, stdout } = doctor();
  expect(stdout).toMatch(
    /✓ pdftoppm .*Optional:.* LibreOffice .*✗ CJK fonts .*apt-get install .*fonts-noto-cjk/s,
  );
  expect(status).toBe(0);
});

it('leaves them alone for `npm start`', () => {
  expect(doctor('--install', '--quiet')).toMatchObject({ status: 0, stdout: '' });
});

it('needs them for the tests', () => {
  const { status, stdout } = doctor('--quiet', '--tests');
  expect(stdout).toMatch(/apt-get install .*fonts-noto-cjk.* imagemagick .*procps/);
  expect(status).toBe(1);
});
