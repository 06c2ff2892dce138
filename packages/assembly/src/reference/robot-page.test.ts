import { z } from 'zod';
import { defineRobot } from '../robots/definition.ts';
import { color } from '../robots/color-params.ts';
import { decimal, flag, integer, matching, oneOrMore, text } from '../robots/params.ts';
import { RobotPage } from './robot-page.ts';

function robotWith(shape: z.ZodRawShape, more = {}) {
  const params = z.object(shape);
  const summary = 'Does a thing.';
  return defineRobot({ name: '/a/do', summary, service: 'filter', takes: 'one', params, ...more });
}

const pageOf = (shape: z.ZodRawShape, more = {}) => new RobotPage('a-do', robotWith(shape, more));
const rowsOf = (markdown: string) => markdown.split('\n').filter((line) => line.startsWith('| `'));

it.each([
  [integer(1, 25_000).default(300), 'integer from 1 to 25,000 | `300`'],
  [integer(1, Number.MAX_SAFE_INTEGER).optional(), 'integer from 1 | '],
  [decimal(0.5, 2), 'number from 0.5 to 2 | required'],
  [flag().default(false), 'boolean | `false`'],
  [z.enum(['a', 'b', 'c']).default('b'), '`a`, `b` or `c` | `b`'],
  [text().default('|'), 'text | `\\|`'],
  [matching(/^\d+%$/, 'a share such as "5%"').optional(), 'share such as `5%` | '],
  [color().default('#ffffff'), '[colour](../instructions.md#colours) | `#ffffff`'],
  [oneOrMore(text(), 'names'), 'text, or a list | required'],
  [z.array(flag()).max(3).default([]), 'list of up to 3 booleans | '],
  [z.array(z.enum(['a', 'b'])), 'list, each `a` or `b` | required'],
  [z.union([z.literal('auto'), integer(1, 9)]), '`auto`, or integer from 1 to 9 | required'],
])('shows the values and the default of parameter %#', (schema, cells) => {
  expect(rowsOf(pageOf({ p: schema.describe('It.') }).rest([]))).toEqual([
    `| \`p\` | ${cells} | It. |`,
  ]);
});

it('lists inner parameters, with a default that their description tells', () => {
  const inner = z.object({ size: text().optional().describe("A size. By default the source's.") });
  const page = pageOf({ sets: z.record(z.string(), inner).describe('Sets.') });
  expect(rowsOf(page.some(['sets.*']))).toEqual([
    "| `sets.*.size` | text | the source's | A size. |",
  ]);
  expect(rowsOf(page.rest(['sets.*']))).toEqual(['| `sets` | object | required | Sets. |']);
});

it('lists unsupported parameters by their reason', () => {
  const page = pageOf({}, { unsupported: { a: 'Never.', b: 'Not here.', c: 'Never.' } });
  expect(rowsOf(page.rest([]))).toEqual(['| `a`, `c` | Never. |', '| `b` | Not here. |']);
});

it('says which robots of a family have a parameter', () => {
  const [a, b] = [flag().describe('A.'), flag().describe('B.')];
  const kin = [robotWith({ a, b }, { name: '/b/do' }), robotWith({ a }, { name: '/c/do' })];
  expect(rowsOf(new RobotPage('a-do', robotWith({}), kin).rest([]))).toEqual([
    '| `a` | boolean | required | A. Not in `/a/do`. |',
    '| `b` | boolean | required | B. Only in `/b/do`. |',
  ]);
});

it('refuses a parameter without a description, and a pattern that names none', () => {
  expect(() => pageOf({ p: flag() })).toThrow('/a/do needs a description of its parameter "p".');
  expect(() => pageOf({}).some(['gone_*'])).toThrow('/a/do has no parameter "gone_*".');
});
