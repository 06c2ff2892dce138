import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cleanEnvironment, REPOSITORY, tempDir } from '@millrace/testing';

/** A user's: `npm run` has put the checkout's build tools on our own PATH. */
export const USER_ENVIRONMENT = cleanEnvironment({
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  SCARF_ANALYTICS: 'false',
});

function npm(cwd, ...args) {
  const flags = ['--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error'];
  const options = { cwd, env: USER_ENVIRONMENT, encoding: 'utf8', timeout: 900_000 };
  execFileSync('npm', [...args, ...flags], options);
}

export function pack() {
  const folder = tempDir();
  npm(REPOSITORY, 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

/** Under a hidden folder, as with a version manager. Both return the path of the command. */
export function installGlobally(tarball) {
  const home = tempDir();
  const prefix = join(home, '.node');
  npm(home, 'install', '--global', '--prefix', prefix, tarball);
  return join(prefix, 'bin/millrace');
}

/** npm clones the repository, so this installs the last commit. */
export function installFromGit() {
  const project = tempDir();
  writeFileSync(join(project, 'package.json'), '{}');
  npm(project, 'install', `git+${pathToFileURL(REPOSITORY).href.replace(/\/$/, '')}`);
  return join(project, 'node_modules/.bin/millrace');
}
