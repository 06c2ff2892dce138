// Compiles the workspace in the current folder from src to dist. It checks no types, which makes
// it many times faster than tsc; `npm run typecheck` checks all workspaces as one program.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { transformSync } from '@swc/core';
import { build } from 'esbuild';

const { jsc } = JSON.parse(readFileSync(new URL('../.swcrc', import.meta.url), 'utf8'));
const sources = readdirSync('src', { recursive: true }).filter((path) =>
  /(?<!\.test)\.ts$/.test(path),
);

rmSync('dist', { recursive: true, force: true });
for (const path of sources) {
  const [source, target] = [join('src', path), join('dist', path.replace(/\.ts$/, '.js'))];
  const { code, map } = transformSync(readFileSync(source, 'utf8'), {
    swcrc: false,
    filename: source,
    sourceFileName: relative(dirname(target), source),
    sourceMaps: true,
    module: { type: 'es6' },
    jsc: { ...jsc, rewriteRelativeImportExtensions: true },
  });
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, `${code}//# sourceMappingURL=${basename(target)}.map\n`);
  writeFileSync(`${target}.map`, map);
}

// Node spends over a millisecond on each module that it loads, which would be a tenth of a start.
// So index.js takes in all that it imports from its workspace. Any other file in dist that a process
// loads beside it, such as another export or the target of an `import()`, shares no state with it.
if (process.argv.includes('--bundle')) {
  const keepLazy = (esbuild) =>
    esbuild.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import'
        ? { path: `./${relative('dist', join(resolveDir, path))}`, external: true }
        : undefined,
    );
  await build({
    entryPoints: ['dist/index.js'],
    outdir: 'dist',
    allowOverwrite: true,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    sourcemap: true,
    sourcesContent: false,
    plugins: [{ name: 'keep-lazy', setup: keepLazy }],
  });
}
