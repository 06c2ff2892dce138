import fc from 'fast-check';
import { findSyntaxErrors, hasVariables, interpolate, isExpression, isLookup } from './index.ts';

const limits = { scriptTimeoutMs: 10_000, scriptMemoryBytes: 16 * 1024 * 1024 };
const scope = {
  file: { name: 'a.jpg', size: 720, meta: { faces: [{ width: 30 }], title: null } },
  fields: { 'a b': 'spaced', 'my-field': 'dashed', 'line-1': 'first', '2nd': 2, größe: 'L' },
};
const run = (value: unknown, variables: Record<string, unknown> = scope) =>
  interpolate(value, variables, { limits });

describe('look-ups', () => {
  test.each([
    ['${file.size}', 720],
    ['${ file.meta.faces[0].width }', 30],
    ['${file.meta.faces}', [{ width: 30 }]],
    ['${file.meta.title}', null],
    ['${file.name.length}', 5],
    ['${fields["a b"]}', 'spaced'],
    ["${fields['a b']}", 'spaced'],
    ['${fields.my-field}', 'dashed'],
    ['${fields.line-1}', 'first'],
    ['${fields.2nd}', 2],
    ['${fields.größe}', 'L'],
    ['${fields.no-such-field}', undefined],
    ['${file.meta.faces[3].width}', undefined],
    ['${result.name}', undefined],
    ['${file.constructor}', undefined],
    ['${file.__proto__}', undefined],
    ['${file.size}${file.size}', '720720'],
    ['[${file.nope}|${file.meta.title}|${file.meta.faces}]', '[||[{"width":30}]]'],
    ['$5 {a} $ {b}', '$5 {a} $ {b}'],
  ])('%s needs no sandbox', async (text, expected) => {
    // The sandbox gets its scope as JSON, which a BigInt can't be.
    expect(await run(text, { ...scope, unsendable: 1n })).toEqual(expected);
  });

  test('stop at the memory limit when they repeat a long field', async () => {
    const fields = { long: 'x'.repeat(1024 * 1024) };
    await expect(run('${fields.long}'.repeat(17), { fields })).rejects.toMatchObject({
      kind: 'memory',
    });
  });
});

describe('JavaScript', () => {
  test.each([
    ['${true}', true],
    ['${Math.PI}', Math.PI],
    ['${file.size-20}', 700],
    ['${file.size-file.name.length}', 715],
    ['${file.size / 2 / 3}', 120],
    ['${/jpg$/.test(file.name)}', true],
    ['${{ size: file.size }}', { size: 720 }],
    ['${{ let a = 1; a + 1 }}', 2],
    ['${const file = 3; if (file > 2) { "big" } else { "small" }}', 'big'],
    ['${undefined}', undefined],
    ['${0 / 0}', null],
    ['<${"}"}${/}{/.source}${`a${`${1}}`}`}${1 /* } */}>', '<}}{a1}1>'],
    ["${'${'}file.name}", '${file.name}'],
  ])('%s', async (text, expected) => {
    expect(await run(text)).toEqual(expected);
  });

  test.each([
    ['${1 +}', 'syntax', 'Unexpected token'],
    ['${file.name', 'syntax', 'no closing'],
    ['${nope}', 'thrown', "ReferenceError: 'nope' is not defined"],
    ['${throw { code: 7 }}', 'thrown', '{"code":7}'],
    ['${(async () => false)()}', 'thrown', 'must be synchronous'],
  ])('%s fails, and says where', async (text, kind, message) => {
    await expect(run({ a: [0, text] })).rejects.toMatchObject({
      name: 'ScriptError',
      kind,
      path: ['a', 1],
      message: expect.stringContaining(message),
    });
  });
});

describe('nested values', () => {
  test('have their values replaced, but not their keys or literal parts', async () => {
    const value = { '${file.size}': ['${file.size}', 1], raw: { text: '${broken' } };
    const isLiteral = (path: readonly unknown[]) => path.join() === 'raw';
    expect(await interpolate(value, scope, { limits, isLiteral })).toEqual({
      '${file.size}': [720, 1],
      raw: { text: '${broken' },
    });
    expect(value['${file.size}']).toEqual(['${file.size}', 1]);
  });

  test('keep __proto__ as an ordinary key', async () => {
    const result = await run(JSON.parse('{"__proto__":{"size":"${file.size}"}}'));
    expect(JSON.stringify(result)).toBe('{"__proto__":{"size":720}}');
    expect(result).not.toHaveProperty('size');
  });
});

describe('properties', () => {
  const tricky = fc.string({
    unit: fc.constantFrom(
      '${',
      '}',
      '{',
      '1+1',
      '`',
      '"',
      "'",
      '\\',
      '/',
      '\0',
      '\n',
      '😀',
      '\ud800',
    ),
  });
  const options = { seed: 1, numRuns: 60 };

  test('substituted text is never evaluated again', () =>
    fc.assert(
      fc.asyncProperty(tricky, async (name) => {
        const result = await run('${file.name}|${String(file.name)}', { file: { name } });
        expect(result).toBe(`${name}|${name}`);
      }),
      options,
    ));

  test('no string literal hides the closing brace', () =>
    fc.assert(
      fc.asyncProperty(tricky, async (text) => {
        expect(await run(`{\${${JSON.stringify(text)}}}`)).toBe(`{${text}}`);
      }),
      options,
    ));
});

describe('static checks', () => {
  test('hasVariables looks at nested values only', () => {
    expect(hasVariables({ a: [null, { b: 'x${y}' }] })).toBe(true);
    expect(hasVariables({ '${a}': [null, 1, '$ {'] })).toBe(false);
  });

  test.each([
    ['plain', true, false],
    ['${file.meta.faces[0].width}', true, true],
    ['${file.name}.${fields.my-field}', true, false],
    ['${file.size-1}', false, true],
    ['${Math.PI}', false, true],
    ['${file.size} > ${1}', false, false],
    ['${file.name', false, false],
  ])('%s: isLookup %s, isExpression %s', (text, lookup, expression) => {
    expect([isLookup(text), isExpression(text)]).toEqual([lookup, expression]);
  });

  test('findSyntaxErrors gives each path, and runs nothing', () => {
    const value = { fine: '${while (true);}', list: ['${a b}', { open: 'x${1' }] };
    expect(findSyntaxErrors(value)).toEqual([
      { path: ['list', 0], message: expect.stringContaining('Unexpected token') },
      { path: ['list', 1, 'open'], message: expect.stringContaining('no closing') },
    ]);
  });
});
