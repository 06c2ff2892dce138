import { Linter } from 'eslint';
import { importDirections } from '../scripts/import-directions.js';
import { ROOT } from '../scripts/workspaces.js';

const linter = new Linter({ cwd: ROOT });

function objections(file, code) {
  const config = { files: ['**/*.ts'], ...importDirections };
  return linter
    .verify(code, config, ROOT + file)
    .map(({ messageId, message }) => messageId ?? message);
}

const WAYS = [
  (name) => `import '${name}';`,
  (name) => `export * from '${name}';`,
  (name) => `export { a } from '${name}';`,
  (name) => `await import('${name}');`,
  (name) => `await import(\`${name}/\${a}\`);`,
  (name) => `const load = createRequire(import.meta.url); load('${name}');`,
  (name) => `createRequire(import.meta.url)('${name}');`,
];

it.each([
  ['apps/api/src/a.ts', '@millrace/planner', 'app'],
  ['apps/api/src/a.ts', '@millrace/console/index.html', 'app'],
  ['apps/vod/src/a.test.ts', '@millrace/encode', 'app'],
  ['packages/worker/src/a.ts', '@millrace/filter', 'app'],
  ['apps/cli/src/a.ts', '../../api/src/index.ts', 'relative'],
  ['apps/preview/test/a.ts', '../../../packages/media/test/images.ts', 'relative'],
  ['packages/bus/src/a.ts', '../../../e2e/support/client.ts', 'relative'],
  ['e2e/a.test.ts', '../apps/cli/src/main.ts', 'relative'],
  ['apps/planner/src/a.ts', '@nats-io/jetstream', 'nats'],
  ['packages/storage/src/a.ts', '@nats-io/kv/internal', 'nats'],
  ['e2e/a.test.ts', 'nats', 'nats'],
  ['packages/assembly/src/a.ts', 'node:fs/promises', 'impure'],
  ['packages/assembly/src/a.ts', '@millrace/storage', 'impure'],
  ['packages/variables/src/a.ts', 'net', 'impure'],
  ['packages/conditions/src/a.ts', 'undici', 'impure'],
])('keeps %s from %s, however it is loaded', (file, name, objection) => {
  expect(WAYS.map((way) => objections(file, way(name)))).toEqual(WAYS.map(() => [objection]));
});

it.each([
  ['apps/cli/src/a.ts', '@millrace/api'],
  ['apps/api/src/a.ts', '@millrace/bus'],
  ['apps/api/src/cdn/a.ts', '../../test/b.ts'],
  ['apps/api/src/a.ts', '../../../packages/../apps/api/src/b.ts'],
  ['e2e/a.test.ts', './support/client.ts'],
  ['packages/bus/src/a.ts', '@nats-io/jetstream'],
  ['packages/assembly/src/a.ts', '@millrace/variables'],
  ['packages/assembly/src/a.ts', 'zod'],
  ['packages/assembly/src/a.test.ts', 'node:fs'],
])('lets %s load %s', (file, name) => {
  expect(WAYS.flatMap((way) => objections(file, way(name)))).toEqual([]);
});

it.each([
  'fetch(url);',
  'globalThis.fetch(url);',
  'new WebSocket(url);',
  "process.getBuiltinModule('node:fs');",
  'await import(name);',
])('keeps a pure package from %s', (code) => {
  expect(objections('packages/variables/src/a.ts', code)).toEqual(['impure']);
  expect(objections('packages/worker/src/a.ts', code)).toEqual([]);
});

it("lets the api alone ask where the console's files are", () => {
  const locate = (app) => `import.meta.resolve('@millrace/${app}/index.html');`;
  expect(objections('apps/api/src/a.ts', locate('console'))).toEqual([]);
  expect(objections('apps/api/src/a.ts', locate('planner'))).toEqual(['app']);
  expect(objections('apps/planner/src/a.ts', locate('console'))).toEqual(['app']);
});
