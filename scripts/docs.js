// Writes the generated parts of the manual, and a page for each robot that has none. With --check
// it only names the pages that are stale. A part stands between two comments, and the first says
// what goes there:
//
//   <!-- npm run docs: head -->                     the title and summary of the page's robot
//   <!-- npm run docs: parameters crop.* zoom -->   those of its parameters
//   <!-- npm run docs: parameters -->               those that no other part shows
//   <!-- npm run docs: robots -->                   the table of all robots
//   <!-- npm run docs: file examples/a.json -->     a file of the repository
//   <!-- end -->
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { robotIndex, robotPages } from '@millrace/assembly/reference';
import { format, resolveConfig } from 'prettier';

const PART = /^<!-- npm run docs: (.+) -->$[^]*?^<!-- end -->$/gm;
const NEW_PAGE = `${partOf('head')}\n\n## Parameters\n\n${partOf('parameters')}\n`;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const style = { ...(await resolveConfig('README.md')), parser: 'markdown' };
const robots = new Map(robotPages().map((robot) => [`docs/robots/${robot.name}.md`, robot]));

function partOf(order, content = '') {
  return `<!-- npm run docs: ${order} -->\n\n${content}\n<!-- end -->`;
}

function contentOf(order, path, orders) {
  const [kind, ...words] = order.split(' ');
  if (kind === 'robots') return robotIndex([...robots.values()]);
  if (kind === 'file') {
    return `\`\`\`${extname(words[0]).slice(1)}\n${readFileSync(words[0], 'utf8')}\`\`\``;
  }
  const robot = robots.get(path);
  if (!robot) throw new Error(`${path} is the page of no robot: remove it.`);
  if (kind === 'head') return robot.head();
  if (kind !== 'parameters') throw new Error(`${path} asks for an unknown part, "${kind}".`);
  if (words.length > 0) return robot.some(words);
  return robot.rest(orders.flatMap((other) => other.match(/(?<=^parameters .*)\S+/g) ?? []));
}

async function refreshed(path, text) {
  const parts = [...text.matchAll(PART)];
  const orders = parts.map(([, order]) => order);
  const lacking = ['head', 'parameters'].find((order) => !orders.includes(order));
  if (robots.has(path) && lacking) throw new Error(`${path} lacks the part "${lacking}".`);
  let fresh = text;
  for (const [part, order] of parts) {
    const content = await format(contentOf(order, path, orders), style);
    fresh = fresh.replace(part, () => partOf(order, content));
  }
  return fresh;
}

const written = readdirSync('docs', { recursive: true }).filter((path) => path.endsWith('.md'));
for (const path of new Set([...written.map((path) => `docs/${path}`), ...robots.keys()])) {
  const text = existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  const fresh = await refreshed(path, text ?? NEW_PAGE);
  if (fresh === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${path} is stale: run "npm run docs".`);
    process.exitCode = 1;
  } else {
    writeFileSync(path, fresh);
    console.log(`Wrote ${path}`);
  }
}
