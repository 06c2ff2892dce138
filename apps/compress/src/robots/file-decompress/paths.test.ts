import { posix } from 'node:path';
import fc from 'fast-check';
import { Refusal } from './archive.ts';
import { innerPath } from './paths.ts';

test('a path is refused or stays inside, in its plainest form', () => {
  const part = fc.constantFrom('a', 'b c', '..', '.', '/', '/', '\\', 'C:', '\0');
  const property = fc.property(fc.array(part), (parts) => {
    let path;
    try {
      path = innerPath(parts.join(''));
    } catch (error) {
      return error instanceof Refusal;
    }
    return (
      path === '' || (posix.resolve('/root', path) === `/root/${path}` && !/[\\\0]/.test(path))
    );
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  ['./a//b/../c.txt', 'a/c.txt'],
  ['a\\b.txt', 'a/b.txt'],
  ['..a/b..', '..a/b..'],
  ['/', ''],
])('%s is %j', (written, path) => {
  expect(innerPath(written)).toBe(path);
});
