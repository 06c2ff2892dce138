// Jest's own test framework, on Node's module loader. Jest's loader gives each test file a vm
// context, in which zod, the schemas, Nest and sharp load anew for seconds and then run slowly.
// Here a worker loads a module once, so its state outlives a file, and `jest.mock` can't work.
import { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { endFile } from '@millrace/testing/after-file';
import circus from 'jest-circus/runner';

process.setSourceMapsEnabled(true);
register('./swc-hooks.js', import.meta.url);

const require = createRequire(import.meta.url);
const nothing = () => {};

/** Circus keeps a file's tests and listeners, and counts on the vm context to drop them. */
function loadCircusAnew(path) {
  Reflect.deleteProperty(globalThis, Symbol.for('EVENT_HANDLERS'));
  Reflect.deleteProperty(require.cache, path);
  return require(path);
}

/** What circus asks of Jest's loader. */
const runtime = {
  requireInternalModule: loadCircusAnew,
  requireModule: require,
  unstable_shouldLoadAsEsm: () => true,
  unstable_importModule: (path) => import(pathToFileURL(path)),
  setGlobalsForRuntime: nothing,
  enterTestCode: nothing,
  leaveTestCode: nothing,
};

export default async function runFile(globalConfig, config, _environment, _runtime, path, send) {
  // Jest's stack traces know only the source maps of its own loader.
  Error.prepareStackTrace = undefined;
  const variables = { ...process.env };
  try {
    return await circus.default(globalConfig, config, { global: globalThis }, runtime, path, send);
  } finally {
    await endFile();
    for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
    Object.assign(process.env, variables);
  }
}
