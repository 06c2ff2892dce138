import { instructionsJsonSchema, valueAt } from '@millrace/assembly';
import fc from 'fast-check';
import { outlineOf, rangeOf } from './json-outline.ts';
import { suggest } from './suggestions.ts';

const schema = JSON.parse(JSON.stringify(instructionsJsonSchema()));
const inStep = (text) => `{"steps": {"first": {"robot": "/file/hash"}, "second": {${text}}}}`;

/** The text that each suggestion at the `|` would lead to, by its label. */
function completions(marked) {
  const json = marked.replace('|', '');
  const { from, to, options } = suggest(schema, json, marked.indexOf('|'));
  return Object.fromEntries(
    options.map(({ label, insert }) => [label, json.slice(0, from) + insert + json.slice(to)]),
  );
}

it.each([
  ['"robot": "/ima|"', '/image/resize', '"robot": "/image/resize"'],
  ['"robot": |', '/file/filter', '"robot": "/file/filter"'],
  ['"robot": "/image/resize", "wi|"', 'width', '"robot": "/image/resize", "width": '],
  ['"wi|dht": 1, "robot": "/image/resize"', 'width', '"width": 1, "robot": "/image/resize"'],
  [
    '"robot": "/image/resize", "resize_strategy": f|',
    'fillcrop',
    '"robot": "/image/resize", "resize_strategy": "fillcrop"',
  ],
  ['"result": |', 'true', '"result": true'],
  ['"use": {"bun|"}', 'bundle_steps', '"use": {"bundle_steps": }'],
  ['"use": {"steps": [":original", "|"]}', 'first', '"use": {"steps": [":original", "first"]}'],
  ['"path": "a/${file.b|}.jpg"', 'file.basename', '"path": "a/${file.basename}.jpg"'],
])('completes %s with %s', (typed, label, expected) => {
  expect(completions(inStep(typed))[label]).toBe(inStep(expected));
});

it("offers neither a key that is there, another robot's, nor a step to itself", () => {
  const keys = Object.keys(completions(inStep('"robot": "/file/filter", "accepts": [], |')));
  expect(keys.filter((key) => ['robot', 'accepts', 'declines', 'width'].includes(key))).toEqual([
    'declines',
  ]);
  expect(Object.keys(completions(inStep('"use": "|"')))).toEqual([':original', 'first']);
});

it('places a problem on its key and value, or else on the nearest key above it', () => {
  const json = inStep('"width": -1, "use": ["a", "b"]');
  const marked = (...path) => {
    const { from, to } = rangeOf(outlineOf(json), ['steps', 'second', ...path]);
    return json.slice(from, to);
  };
  expect([marked('width'), marked('use', 1), marked('robot')]).toEqual([
    '"width": -1',
    '"b"',
    '"second"',
  ]);
});

it('finds the path of every plain value in any JSON', () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    const json = JSON.stringify(value, null, 1);
    for (const { role, path, from, to } of outlineOf(json)) {
      const written = json.slice(from, to);
      if (role === 'key' || written === '{' || written === '[') continue;
      expect(JSON.stringify(valueAt(value, path))).toBe(written);
    }
  });
  fc.assert(property, { seed: 2026, numRuns: 300 });
});
