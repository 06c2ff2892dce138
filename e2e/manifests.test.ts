import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { packageOf, ROOT, ROOT_MANIFEST, WORKSPACES } from '../scripts/workspaces.js';

const IMPORT =
  /(?:\bfrom |\bimport[ (]|\bload\(|(?:meta|require)\.resolve\()\s*['"`]([@a-z][^'"`\s]*)['"`]\s*[;),]/g;
/** Bundled for browsers, so what they import is needed only to build them. */
const BUNDLED = ['@millrace/browser', '@millrace/console'];
/** Nest asks for them as peers. */
const PEERS = ['reflect-metadata', 'rxjs'];

const byName = new Map(WORKSPACES.map((workspace) => [workspace.name, workspace]));
const sorted = (names) => [...new Set(names)].sort();
const namesIn = (...sections) => sorted(sections.flatMap((section) => Object.keys(section ?? {})));

/** Tests aside, whose imports are the root's: `testing` would put most workspaces in a cycle. */
function importsIn(folder) {
  const specifiers = readdirSync(join(ROOT, folder), { recursive: true })
    .filter((path) => /(?<!\.test)\.(js|tsx?)$/.test(path))
    .flatMap((path) => [...readFileSync(join(ROOT, folder, path), 'utf8').matchAll(IMPORT)]);
  return sorted(specifiers.map(([, specifier]) => packageOf(specifier)));
}

function neededBy({ dependencies }) {
  return namesIn(dependencies).flatMap((name) => [name, ...neededBy(byName.get(name))]);
}

const SHIPPED = sorted(neededBy(byName.get('@millrace/cli')));

it.each([...byName.keys()])('%s names exactly the workspaces that it imports', (name) => {
  const { folder, dependencies, devDependencies } = byName.get(name);
  const imported = importsIn(`${folder}/src`).filter((each) => byName.has(each) && each !== name);
  expect(namesIn(dependencies, devDependencies)).toEqual(imported);
});

it('bundles the workspaces that the command needs', () => {
  const { dependencies, bundleDependencies } = ROOT_MANIFEST;
  expect(bundleDependencies).toEqual(SHIPPED);
  expect(namesIn(dependencies).filter((name) => byName.has(name))).toEqual(SHIPPED);
});

it('depends on exactly the packages that the built services load', () => {
  const { dependencies, peerDependencies } = ROOT_MANIFEST;
  const loaded = ['@millrace/cli', ...SHIPPED]
    .filter((name) => !BUNDLED.includes(name))
    .flatMap((name) => importsIn(`${byName.get(name).folder}/dist`));
  const isThirdParty = (name) => !isBuiltin(name) && !byName.has(name);
  expect(namesIn(dependencies, peerDependencies).filter(isThirdParty)).toEqual(
    sorted([...loaded, ...PEERS]).filter(isThirdParty),
  );
});
