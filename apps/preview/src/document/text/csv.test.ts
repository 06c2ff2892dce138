import fc from 'fast-check';
import { delimiterOf, parseRows } from './csv.ts';

it('reads back any table that is written with quotes', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a ,;"\n\t|') });
  const table = fc.array(fc.array(cell, { minLength: 1 }), { minLength: 1 });
  const property = fc.property(table, fc.constantFrom(...',;\t|'), (rows, delimiter) => {
    const lines = rows.map((row) =>
      row.map((value) => `"${value.replaceAll('"', '""')}"`).join(delimiter),
    );
    expect(parseRows(lines.join('\r\n'), delimiter, Infinity)).toEqual(rows);
  });
  fc.assert(property, { seed: 7 });
});

it('skips blank lines, and copes with a cut', () => {
  expect(parseRows('a,\n\n"b', ',', 5)).toEqual([['a', ''], ['"b']]);
  expect(parseRows('a,', ',', 5)).toEqual([['a', '']]);
});

it.each([
  ['a;b\n1,5;2,5', ';'],
  ['a\tb, c\n1\t2', '\t'],
  ['alone', ','],
])('finds the delimiter of %j', (text, delimiter) => {
  expect(delimiterOf(text)).toBe(delimiter);
});
