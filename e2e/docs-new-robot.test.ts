import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { REPOSITORY, tempDir } from '@millrace/testing';
import { blocksOf, paste, read } from './support/manual.ts';

const PAGE = read('docs/adding-a-robot.md');
const COPIED = /^(apps|packages|scripts|docs|examples|[^/]+\.js(on)?$|\.swcrc|LICENSE|$)/;
const LEFT_OUT = /node_modules|\.turbo|\.map$|\.test\.ts$/;

/** A built copy of the repository. Its workspaces are its own, and it borrows all other packages. */
function cloned() {
  const clone = join(tempDir(), 'clone');
  const filter = (path) => {
    const inner = relative(REPOSITORY, path);
    return COPIED.test(inner) && !LEFT_OUT.test(inner);
  };
  cpSync(REPOSITORY, clone, { recursive: true, filter });
  mkdirSync(join(clone, 'e2e'));
  symlinkSync(join(REPOSITORY, 'node_modules'), join(clone, '../node_modules'));
  mkdirSync(join(clone, 'node_modules/@millrace'), { recursive: true });
  for (const group of ['apps', 'packages']) {
    for (const name of readdirSync(join(clone, group))) {
      symlinkSync(join(clone, group, name), join(clone, 'node_modules/@millrace', name));
    }
  }
  return clone;
}

it('the page on adding a robot leads to one that runs, has a page and passes its test', async () => {
  const clone = cloned();
  for (const [, verb, name, code] of PAGE.matchAll(
    /(Create|Add a line to) `(.+)`:\n\n```ts\n([^]*?)```\n/g,
  )) {
    const path = join(clone, name);
    // A reader who has followed the page has the line already.
    const before = verb === 'Create' ? '' : readFileSync(path, 'utf8').replace(code, '');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, before + code);
  }
  const buildChanged = 'npm run -s build -w packages/assembly -w apps/filter';
  const commands = blocksOf(PAGE, 'sh')
    .join('')
    .replace('npm run docs', `${buildChanged} && node scripts/docs.js`)
    .replace('npx millrace', 'node apps/cli/bin/millrace.js');
  const { stdout, stderr } = await paste(commands, clone);
  expect(stdout).toMatch(/^MIT License$/m);
  expect(stderr).toMatch(/Tests: +4 passed, 4 total/);
  const robots = (name) => readFileSync(join(clone, 'docs/robots', name), 'utf8');
  expect(robots('text-head.md')).toMatch(
    /`lines` +\| integer from 1 to 1000 +\| `10` +\| How many/,
  );
  expect(robots('README.md')).toContain('[`/text/head`](text-head.md)');
});
