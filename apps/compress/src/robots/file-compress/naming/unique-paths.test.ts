import { posix, win32 } from 'node:path';
import fc from 'fast-check';
import { safeName, safeNames } from './safe-names.ts';
import { withUniquePaths } from './unique-paths.ts';

const seeded = { seed: 1, numRuns: 500 };

const piece = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom('a', 'A', '_1', '.txt', '/', '\\', '..', ' ', ':') },
  fc.constantFrom('\0', '\ud800', 'é', 'e\u0301', 'x'.repeat(254), '🎉'.repeat(70)),
  fc.constantFrom('.'.repeat(260), 'C:'),
  fc.string({ unit: 'binary', maxLength: 2 }),
);
const text = fc.string({ unit: piece, maxLength: 4 });
const places = fc.array(fc.record({ folders: text.map(safeNames), name: text.map(safeName) }), {
  maxLength: 40,
  size: 'max',
});

async function pathsOf(names: string[]) {
  const placed = await withUniquePaths(names.map((name) => ({ folders: [], name })));
  return placed.map(({ path }) => path);
}

it('keeps any path inside the target folder, with names that a disk can hold', async () => {
  const property = fc.asyncProperty(places, async (items) => {
    const unsafe = (await withUniquePaths(items)).filter(
      ({ path }) =>
        posix.resolve('/to', path) !== `/to/${path}` ||
        win32.resolve('D:\\to', path) !== `D:\\to\\${path.replaceAll('/', '\\')}` ||
        /\p{Cc}|^\w+:/u.test(path) ||
        Buffer.from(path).toString() !== path ||
        path.split('/').some((name) => Buffer.byteLength(name) > 255 || /^[. ]*$/.test(name)),
    );
    expect(unsafe).toEqual([]);
  });
  await fc.assert(property, seeded);
});

it('gives no file the path of another or of a folder, whatever the case', async () => {
  const property = fc.asyncProperty(places, async (items) => {
    const paths = (await withUniquePaths(items)).map(({ path }) => path.normalize().toLowerCase());
    expect(new Set(paths).size).toBe(items.length);
    expect(paths.filter((path) => paths.some((other) => other.startsWith(`${path}/`)))).toEqual([]);
  });
  await fc.assert(property, seeded);
});

it('renames only the later of equal names', async () => {
  const names = fc.array(fc.constantFrom('a', 'a_1', 'a_2', 'a_1_1', 'a.txt', 'a_1.txt'));
  const property = fc.asyncProperty(names, async (given) => {
    const kept = (await pathsOf(given)).map((path, index) => path === given[index]);
    expect(kept).toEqual(given.map((name, index) => given.indexOf(name) === index));
  });
  await fc.assert(property, seeded);
});

it('numbers 10,000 equal names in order', async () => {
  const paths = await pathsOf(Array(10_000).fill('a.txt'));
  expect(paths).toEqual(paths.map((_, index) => (index ? `a_${index}.txt` : 'a.txt')));
});

it('keeps the extension and the number of a name that it shortens', async () => {
  const name = `${'é'.repeat(200)}.jpg`;
  expect(await pathsOf([name, name])).toEqual([
    `${'é'.repeat(125)}.jpg`,
    `${'é'.repeat(120)}_1.jpg`,
  ]);
});
