import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { cleanEnvironment, REPOSITORY } from '@millrace/testing';
import { filesUnder } from './client.ts';

const FENCE = /^ *```(\w*)\n([^]*?)^ *```$/gm;

export const PAGES = [
  'README.md',
  'examples/README.md',
  ...filesUnder(join(REPOSITORY, 'docs')).map((path) => relative(REPOSITORY, path)),
].filter((path) => path.endsWith('.md'));

export const read = (path) => readFileSync(join(REPOSITORY, path), 'utf8');

export const blocksOf = (text, language) =>
  [...text.matchAll(FENCE)].filter(([, own]) => own === language).map(([, , code]) => code);

export const proseOf = (text) => text.replace(FENCE, '');

/** The text under each heading of the second level, by that heading. */
export function sectionsOf(page) {
  const [, ...sections] = read(page).split(/^## /m);
  return Object.fromEntries(sections.map((text) => [text.slice(0, text.indexOf('\n')), text]));
}

/** Runs commands as a reader would paste them, and stops at the first that fails. */
export function paste(commands, cwd, variables = {}) {
  return promisify(execFile)('sh', ['-ec', commands], { cwd, env: cleanEnvironment(variables) });
}
