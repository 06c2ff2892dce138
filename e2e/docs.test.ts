import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readInstructions, ROBOTS } from '@millrace/assembly';
import { Settings, variablesSchema } from '@millrace/settings';
import { cleanEnvironment, REPOSITORY, startServer, tempDir } from '@millrace/testing';
import { download, filesUnder } from './support/client.ts';

const read = (path) => readFileSync(join(REPOSITORY, path), 'utf8');
const PAGES = [
  'README.md',
  ...filesUnder(join(REPOSITORY, 'docs')).map((path) => path.slice(REPOSITORY.length)),
].filter((path) => path.endsWith('.md'));

it("the README's curl line gives a zip of its four files and their previews", async () => {
  const server = await startServer(tempDir(), { MILLRACE_AUTH_KEY: undefined });
  const [line] = /^curl [^`]*/m.exec(read('README.md'));
  const command = line
    .replace('http://127.0.0.1:3000', server.url)
    .replace('.millrace', server.dataDir);
  const { results } = JSON.parse(
    execFileSync('sh', ['-c', command], {
      cwd: REPOSITORY,
      env: cleanEnvironment(),
      stdio: 'pipe',
    }),
  );
  const zip = await download(results.pack[0]);
  await server.program.stop();
  expect(String(execFileSync('unzip', ['-t', zip])).match(/ OK$/gm)).toHaveLength(8);
});

it('every setting and every robot is documented', () => {
  expect(
    Object.keys(variablesSchema.shape).filter(
      (name) => !read('docs/settings.md').includes(`\`${name}\``),
    ),
  ).toEqual([]);
  const robotPages = PAGES.filter((page) => page.startsWith('docs/robots/'));
  expect(
    [...ROBOTS.keys()].filter(
      (name) =>
        !robotPages.some((page) =>
          [name, name.replace(/\w+$/, '*')].some((form) => read(page).includes(form)),
        ),
    ),
  ).toEqual([]);
  expect(robotPages.filter((page) => !read('README.md').includes(page))).toEqual([]);
});

it.each(PAGES)('%s links to what exists, and its instructions are valid', (page) => {
  const links = [...read(page).matchAll(/]\((?!http)([^)#]+)/g)].map(([, target]) =>
    join(REPOSITORY, dirname(page), target),
  );
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
  const examples = [...read(page).matchAll(/```json\n(\{\s*"steps"[^`]*)```/g)].map(([, json]) =>
    JSON.parse(json),
  );
  expect(
    examples.flatMap((example) => readInstructions(example, new Settings({}).limits).problems),
  ).toEqual([]);
});
