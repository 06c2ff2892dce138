import { createRequire } from 'node:module';
import fc from 'fast-check';
import {
  findFault,
  judge,
  PatternError,
  patternOf,
  type Condition,
  type Operator,
} from './index.ts';

const holds = (...condition: Condition) => judge([condition], 'or').matches;

test.each<[unknown, Operator, unknown, boolean]>([
  [720, '==', '720', true],
  [720, '=', '720.0', true],
  ['1.0', '==', '1', false],
  ['jpg', '==', 'JPG', false],
  [true, '==', 'true', true],
  [true, '==', 1, true],
  [undefined, '==', '', true],
  [null, '===', '', true],
  [undefined, '==', 0, false],
  [0, '!=', '', true],
  [720, '===', '720', false],
  [720, '!==', 720, false],
  ['9', '<', '10', true],
  ['720', '>=', 720, true],
  [20971520, '<=', '20mb', true],
  [20971521, '<=', '20 MiB', false],
  ['1.5kb', '>', '1535b', true],
  ['1pb', '>=', '1024tb', true],
  ['2024-05-01', '<', '2024-11-01', true],
  ['many', '>', '18', false],
  ['', '<', 5, false],
  ['Image/PNG', 'regex', '^image/(png|gif)$', true],
  ['video/mp4', '!regex', 'image', true],
  ['É', 'regex', '\\u00e9', true],
  ['a/b', 'regex', '\\Qa/b\\E', true],
  [undefined, 'regex', '^$', true],
  [1080, 'regex', 108, true],
  [['Bridge', 5], 'includes', '5', true],
  [['Bridge'], 'includes', 'Brid', false],
  ['Bridge', 'includes', 'Brid', true],
  [undefined, '!includes', 'a', true],
])('%j %s %j is %s', (left, operator, right, expected) => {
  expect(holds(left, operator, right)).toBe(expected);
});

test('empty holds for nothing, zero and false, and for no other value', () => {
  const empty = [[], {}, '', 0, false, null, undefined];
  const filled = [[0], { a: 0 }, '0', ' ', -1, true];
  expect([...empty, ...filled].filter((value) => holds(value, 'empty', ''))).toEqual(empty);
});

describe('lists', () => {
  const yes: Condition = [1, '<', 2];
  const no: Condition = [1, '>', 2];
  const out: Condition = [undefined, '<', 2];

  test.each([
    [[yes, no], true, false],
    [[yes, yes], true, true],
    [[no, no], false, false],
    [[out, yes], true, true],
    [[out, no], false, false],
    [[out, out], false, false],
  ])('%j: or is %s, and is %s', (list, any, all) => {
    expect([judge(list, 'or').matches, judge(list, 'and').matches]).toEqual([any, all]);
  });

  test('are explained by the condition that settled them', () => {
    const written = [yes, ['${file.size}', '>', '1kb'], ['${file.meta.width}', '<', 2]];
    expect(judge([yes, [5, '>', '1kb'], out], 'and', written)).toEqual({
      matches: false,
      explanation: '["${file.size}",">","1kb"] is false (5 > 1024)',
      leftOut: ['["${file.meta.width}","<",2] is left out (absent < 2)'],
    });
  });

  test('have a short explanation however long they are', () => {
    const list = Array<Condition>(500).fill(['x'.repeat(9999), '==', 'y']);
    const { explanation } = judge(list, 'or');
    expect(explanation).toMatch(/and 480 more$/);
    expect(explanation.length).toBeLessThan(10_000);
  });
});

describe('faults', () => {
  test.each([
    ['a', 'shape', []],
    [['a', '=='], 'shape', []],
    [['a', '=>', 1], 'operator', [1]],
    [['a', 'regex', '('], 'pattern', [2]],
    [['a', '!regex', '(?=a)'], 'pattern', [2]],
    [['a', 'regex', 'a'.repeat(4097)], 'pattern', [2]],
  ])('case %#', (condition, kind, path) => {
    expect(findFault(condition)).toMatchObject({ kind, path });
  });

  test('are not looked for in pending members', () => {
    const isPending = (member: unknown) => member === '(';
    expect(findFault(['a', '(', 1], isPending)).toBeUndefined();
    expect(findFault(['a', 'regex', '('], isPending)).toBeUndefined();
  });
});

// A second run, with native re2 on the NODE_PATH, names it. If it fails to load, that run must not pass.
const engine = process.env.EXPECTED_REGEX_ENGINE;
test(`patterns run on ${engine ?? 'the engine that is installed'}`, () => {
  expect(patternOf('a').engine).toBe(engine ?? (hasNativeRe2() ? 're2' : 're2js'));
});

function hasNativeRe2() {
  try {
    return Boolean(createRequire(import.meta.url)('re2'));
  } catch {
    return false;
  }
}

describe('costly patterns', () => {
  test('one that would backtrack for ever gives its answer', () => {
    expect(holds(`${'a'.repeat(5000)}!`, 'regex', '(a+)+$')).toBe(false);
  });

  test('one that is slow on a long text is stopped, and still works on a short one', () => {
    const pattern = '^short$|[01]*1[01]{900}\\b[^01]';
    // A text that never repeats defeats the engine's cache of states, and would take minutes.
    const text = Array.from({ length: 200_000 }, (_, count) => count.toString(2)).join('');
    expect(() => holds(text, 'regex', pattern)).toThrow(PatternError);
    expect(holds('short', 'regex', pattern)).toBe(true);
  });
});

describe('properties', () => {
  const value = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom(undefined, '', '1', 1, 0));

  test('a negated operator gives the opposite, and equality is symmetric', () => {
    fc.assert(
      fc.property(value, value, (a, b) => {
        expect(holds(a, '!=', b)).toBe(!holds(b, '==', a));
        expect(holds(a, '!==', b)).toBe(!holds(b, '===', a));
        expect(holds(a, '!includes', b)).toBe(!holds(a, 'includes', b));
        expect(holds(a, '<', b)).toBe(holds(b, '>', a));
      }),
      { seed: 1 },
    );
  });

  test('numbers order the same as text', () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(
      fc.property(number, number, (a, b) => {
        expect(holds(String(a), '<=', String(b))).toBe(a <= b);
      }),
      { seed: 1 },
    );
  });
});
