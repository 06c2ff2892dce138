import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { HTTP_STATUS_OF, readInstructions } from '@millrace/assembly';
import { Settings, variablesSchema } from '@millrace/settings';
import { REPOSITORY } from '@millrace/testing';
import { blocksOf, PAGES, paste, proseOf, read } from './support/manual.ts';

const SETTINGS = Object.keys(variablesSchema.shape);

/** As GitHub makes them of headings. */
const anchorsOf = (page) =>
  [...proseOf(read(page)).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function linksOf(page) {
  const prose = proseOf(read(page)).replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
    path: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

it('the generated parts of the manual are up to date', async () => {
  const { stderr } = await paste(`"${process.execPath}" scripts/docs.js --check`, REPOSITORY);
  expect(stderr).toBe('');
});

it.each(PAGES)('%s links to what exists, and its instructions have no error or warning', (page) => {
  const isBroken = ({ path, anchor }) =>
    !existsSync(join(REPOSITORY, path)) || (anchor && !anchorsOf(path).includes(anchor));
  expect(linksOf(page).filter(isBroken)).toEqual([]);
  const problems = blocksOf(read(page), 'json')
    .map((json) => JSON.parse(json))
    .map((example) => (example.robot ? { steps: { example } } : example))
    .filter(({ steps }) => steps)
    .flatMap((example) => readInstructions(example, new Settings({}).limits).problems);
  expect(problems).toEqual([]);
});

it('the README leads to every page', () => {
  const reached = new Set(['README.md']);
  for (const page of reached) {
    for (const { path } of linksOf(page)) if (PAGES.includes(path)) reached.add(path);
  }
  expect(PAGES.filter((page) => !reached.has(page))).toEqual([]);
});

it('the settings page has every setting', () => {
  expect(SETTINGS.filter((name) => !read('docs/settings.md').includes(`\`${name}\``))).toEqual([]);
});

it("the robots' pages name only settings and error codes that exist", () => {
  const names = PAGES.filter((page) => page.startsWith('docs/robots/')).flatMap(
    (page) => read(page).match(/(?<=`)(?!UV_)[A-Z]\w*(_[A-Z\d]+)+(?=`)/g) ?? [],
  );
  expect(names).toContain('INVALID_INPUT_ERROR');
  expect(names.filter((name) => !SETTINGS.includes(name) && !(name in HTTP_STATUS_OF))).toEqual([]);
});
