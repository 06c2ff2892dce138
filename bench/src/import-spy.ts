// For `node --import`: notes in a file each library that Millrace's own modules import.
import { appendFileSync } from 'node:fs';
import { isBuiltin, register, type ResolveHook } from 'node:module';
import { isMainThread } from 'node:worker_threads';

// Hooks run on a thread of their own, which loads this module again.
if (isMainThread) register(import.meta.url);

export const resolve: ResolveHook = (specifier, context, next) => {
  const isOurs = !context.parentURL?.includes('/node_modules/');
  const isLibrary = !/^(\.|\/|file:|@millrace\/)/.test(specifier) && !isBuiltin(specifier);
  if (isOurs && isLibrary) appendFileSync(process.env.IMPORTS_FILE ?? '', `${specifier}\n`);
  return next(specifier, context);
};
