import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cleanEnvironment, CLI, REPOSITORY, type Variables } from '@millrace/testing/server';
import sharp from 'sharp';
import { exec, photo } from '../corpus.ts';
import { interleave, medianOf, timeMs, type Case } from '../measure.ts';

const STEPS = {
  small: { robot: '/file/preview', format: 'jpg', width: 300, height: 200, resize_strategy: 'fit' },
};

function node(args: readonly string[], variables?: Variables): Promise<unknown> {
  return exec(process.execPath, args, { cwd: REPOSITORY, env: cleanEnvironment(variables) });
}

/** The peer imports just the libraries that a run was seen to import. The work is taken off our time. */
export const command: Case = async ({ scratch }) => {
  const [path, instructions] = [join(scratch, 'photo.jpg'), join(scratch, 'steps.json')];
  await writeFile(path, await photo(1, 4000, 3000));
  await writeFile(instructions, JSON.stringify({ steps: STEPS }));
  const run = [CLI, 'run', instructions, path, '--out', join(scratch, 'out')];

  const IMPORTS_FILE = join(scratch, 'imports.txt');
  const spy = new URL('../import-spy.js', import.meta.url).href;
  await node(run, { IMPORTS_FILE, NODE_OPTIONS: `--import=${spy}` });
  const libraries = new Set((await readFile(IMPORTS_FILE, 'utf8')).trim().split('\n'));
  const imports = [...libraries].map((name) => `import '${name}';`).join('');

  sharp.cache(false);
  const workMs = await medianOf(5, () =>
    sharp(path).resize(300, 200, { fit: 'inside' }).toBuffer(),
  );
  const times = await interleave(
    7,
    async () => (await timeMs(() => node(run))) - workMs,
    () => timeMs(() => node(['--input-type=module', '--eval', imports])),
  );
  const work = `\`millrace run\` on one photo, less ${Math.round(workMs)} ms of work`;
  const peer = `Node importing the same ${libraries.size} libraries`;
  return [{ work, peer, unit: 'ms', ...times, goal: { atMost: 1.5 } }];
};
