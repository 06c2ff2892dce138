import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

function manifestIn(folder) {
  return JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
}

function foldersOf(pattern) {
  if (!pattern.endsWith('/*')) return [pattern];
  const parent = pattern.slice(0, -2);
  return readdirSync(join(ROOT, parent)).map((name) => `${parent}/${name}`);
}

export const ROOT_MANIFEST = manifestIn('.');

/** Each workspace's package.json, with its `folder`, such as "apps/api". */
export const WORKSPACES = ROOT_MANIFEST.workspaces
  .flatMap(foldersOf)
  .filter((folder) => existsSync(join(ROOT, folder, 'package.json')))
  .map((folder) => ({ ...manifestIn(folder), folder }));

/** "@millrace/media" for "@millrace/media/programs". */
export function packageOf(specifier) {
  return /^(@[^/]+\/)?[^/]*/.exec(specifier)[0];
}
