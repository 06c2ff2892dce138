import { inOrder } from './order.ts';

const namesOf = (files, order) =>
  inOrder(files, order)
    .map(({ basename }) => basename)
    .join(' ');
const filesFrom = (field) =>
  ['b10', 'B9', 'a'].map((basename) => ({ basename, role: 'video', field }));

test.each([
  ['basename', null, 'a B9 b10'],
  ['import_order', 'file', 'b10 B9 a'],
  ['auto', 'file', 'a B9 b10'],
  ['auto', null, 'b10 B9 a'],
])('%s orders files from the field %s', (order, field, expected) => {
  expect(namesOf(filesFrom(field), order)).toBe(expected);
});

test('numbered roles come first, and names order the files of one number', () => {
  const roles = { a: 'video', b: 'video_10', d: 'image_2', c: 'image_2' };
  const files = Object.entries(roles).map(([basename, role]) => ({
    basename,
    role,
    field: 'file',
  }));
  expect(namesOf(files, 'basename')).toBe('c d b a');
});
