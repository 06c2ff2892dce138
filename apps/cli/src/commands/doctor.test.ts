import { spawnSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tempDir } from '@millrace/testing';
import { TOOLS } from '../system/tools.ts';

const CLI = fileURLToPath(new URL('../../bin/millrace.js', import.meta.url));

/** On a machine with the required tools alone, an apt-get that installs nothing, and `scripts`. */
function doctor(options = [], scripts = {}) {
  const PATH = tempDir();
  for (const { name, find } of TOOLS) symlinkSync(find(), join(PATH, name));
  for (const [name, script] of Object.entries({ 'apt-get': '', ...scripts }))
    writeFileSync(join(PATH, name), `#!/bin/sh\n${script}`, { mode: 0o755 });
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
  expect(doctor(['--install', '--quiet'])).toMatchObject({ status: 0, stdout: '' });
});

it('needs them for the tests', () => {
  const { status, stdout } = doctor(['--quiet', '--tests']);
  expect(stdout).toMatch(/apt-get install .*fonts-noto-cjk.* zip .*procps/);
  expect(stdout).not.toMatch(/redis|systemctl/);
  expect(status).toBe(1);
});

it('needs only the peers for the benchmarks', () => {
  const { status, stdout } = doctor(['--quiet', '--bench']);
  expect(stdout).toMatch(/apt-get install .* imagemagick pigz redis-server$/m);
  expect(stdout).not.toContain('libreoffice');
  expect(status).toBe(1);
});

it("keeps a package's service from starting, unless the user has one of that name", () => {
  const systemctl = '[ "$2" = prometheus ] && echo enabled';
  const { stdout } = doctor(['--quiet', '--tests', '--bench'], { systemctl });
  const commands = stdout.trim().split('\n').at(-1).replaceAll('sudo ', '').trim().split(' && ');
  expect(commands).toEqual([
    'apt-get update',
    'systemctl --quiet mask redis-server',
    expect.stringMatching(/^apt-get install .* prometheus .* redis-server$/),
    'systemctl --quiet unmask redis-server',
    'systemctl --quiet disable redis-server',
  ]);
});
