import fc from 'fast-check';
import { defineRobot } from '../robots/definition.ts';
import { fileHash } from '../robots/file-hash.ts';
import { bindSteps } from './bind-steps.ts';
import { parseStrictJson } from './json-text.ts';
import { formatProblem } from './problem.ts';
import { readInstructions } from './read-instructions.ts';
import { hideSecrets } from './secrets.ts';

const limits = { maxSteps: 5, maxJsonDepth: 8, scriptTimeoutMs: 1000, scriptMemoryBytes: 2 ** 26 };
const problemsOf = (params) =>
  readInstructions(params, limits).problems.map(
    (problem) => `${problem.code} ${formatProblem(problem)}`,
  );
const STORED = { 'for-eu': { headers: ['A: b'], unknown: 1 } };
const hash = (more = {}) => ({ robot: '/file/hash', ...more });
const zip = (more = {}) => ({ robot: '/file/compress', ...more });
const bind = (steps, fields = {}) =>
  bindSteps(steps, {
    scope: { fields },
    limits,
    isPrivate: false,
    findCredentials: (name) => STORED[name],
  });
const bound = async (steps, fields) =>
  (await bind(readInstructions({ steps }, limits).steps, fields)).slice(1);

describe('errors give the path, what was expected and what arrived', () => {
  it.each([
    [[], 'NO_OBJECT_PARAMS_FIELD (top level): expected an object with "steps", got [].'],
    [{}, 'ASSEMBLY_NO_STEPS steps: expected an object of named steps, got nothing.'],
    [{ steps: [1] }, 'ASSEMBLY_INVALID_STEPS steps: expected an object of named steps, got [1].'],
    [{ steps: {} }, 'ASSEMBLY_EMPTY_STEPS steps: expected at least one step, got {}.'],
    [
      { steps: { a: hash() }, fields: 'x' },
      'INVALID_PARAMS_FIELD fields: expected an object, got "x".',
    ],
    [{ steps: Object.fromEntries([...'abcdef'].map((name) => [name, hash()])) }, 'at most 5 steps'],
    [{ steps: { a: [[[[[[[[]]]]]]]] } }, 'nested deeper than 8 levels'],
  ])('%j', (params, problem) => {
    expect(problemsOf(params)).toEqual([expect.stringContaining(problem)]);
  });

  it.each([
    [{ a: 3 }, 'ASSEMBLY_STEP_INVALID steps.a: expected an object with a "robot", got 3.'],
    [
      { a: {} },
      'ASSEMBLY_STEP_NO_ROBOT steps.a.robot: expected a robot that Millrace has, got nothing.',
    ],
    [{ a: { robot: 7 } }, 'ASSEMBLY_STEP_INVALID_ROBOT steps.a.robot'],
    [{ a: { robot: '/file/filtre' } }, 'got "/file/filtre". Did you mean "/file/filter"?'],
    [{ a: { robot: '/text/translate' } }, 'got "/text/translate". The robots are: '],
    [{ a: { robot: '/upload/handle' } }, 'INVALID_UPLOAD_HANDLE_STEP_NAME steps.a:'],
    [{ ':original': hash() }, 'INVALID_STEP_NAME steps[":original"]:'],
    [
      { a: hash({ use: 5 }) },
      'ASSEMBLY_STEP_INVALID_USE steps.a.use: expected a step name, an array',
    ],
    [{ a: hash({ use: [] }) }, 'steps.a.use: expected at least one step, got [].'],
    [
      { a: hash({ use: { steps: [{ as: 'x' }] } }) },
      'steps.a.use.steps[0].name: expected the name of a step, got nothing.',
    ],
    [
      { a: hash({ use: { steps: ':original', bundle_steps: 'yes' } }) },
      'use.bundle_steps: expected true or false, got "yes".',
    ],
    [
      { a: hash({ use: ['original'] }) },
      'ASSEMBLY_STEP_UNKNOWN_USE steps.a.use[0]: expected the name of a step, got "original". Did you mean ":original"?',
    ],
    [
      { a: hash({ use: 'a' }) },
      'ASSEMBLY_INFINITE steps.a.use: the steps form a cycle: "a" uses "a".',
    ],
    [{ a: hash({ use: 'c' }), b: hash(), c: hash() }, 'cycle: "a" uses "c" uses "b" uses "a".'],
    [{ a: hash({ queue: 'fast' }) }, 'steps.a.queue: expected one of "batch", "live", got "fast".'],
    [
      { a: zip({ format: 'zipp' }) },
      'steps.a.format: expected one of "tar", "zip", got "zipp". The nearest is "zip".',
    ],
    [{ a: zip({ compression_level: 12 }) }, 'expected an integer from -9 to 9, got 12.'],
    [{ a: zip({ compression_level: NaN }) }, 'got NaN.'],
    [{ a: zip({ password: ['hunter2'] }) }, 'got [hidden].'],
    [{ a: zip({ archive_name: '${1 +}' }) }, 'steps.a.archive_name: '],
    [{ a: zip({ format: '${fields.f}', interpolate: false }) }, 'got "${fields.f}".'],
    [
      { a: { robot: '/file/filter', accepts: [['${file.ext}', '~', 'x']] } },
      'FILE_FILTER_INVALID_OPERATOR steps.a.accepts[0][1]: ',
    ],
  ])('%j', (steps, problem) => {
    expect(problemsOf({ steps })).toEqual([expect.stringContaining(problem)]);
  });
});

it('warns of unknown parameters, naming the nearest known one', () => {
  const steps = { a: zip({ fromat: 'zip', use: { steps: ':original', bundle_step: true } }) };
  expect(problemsOf({ steps })).toEqual([
    'null steps.a.fromat: unknown parameter, ignored. The nearest known one is "format".',
    'null steps.a.use.bundle_step: unknown parameter, ignored. The nearest known one is "bundle_steps".',
  ]);
});

it('accepts numbers and booleans as text, stacks, nulls and values that wait for a variable', () => {
  const step = { gzip: 'true', compression_level: '-9', format: '${fields.f}', password: null };
  const common = { result: 'true', ffmpeg_stack: 'v6.0.0', queue: '${fields.q}' };
  expect(problemsOf({ steps: { a: zip({ ...step, ...common }) }, fields: [] })).toEqual([]);
});

it('finds problems in any JSON without throwing', () => {
  const keys = fc.constantFrom(
    'use',
    'result',
    'format',
    'interpolate',
    'ignore_errors',
    'user_meta',
    '__proto__',
  );
  // Large values take long to make, and reach no other code.
  const json = fc.jsonValue({ maxDepth: 2, depthSize: 'xsmall' });
  const use = fc.dictionary(fc.constantFrom('steps', 'fields', 'name', 'as'), json);
  const step = fc.dictionary(keys, fc.oneof(json, use, fc.array(use, { maxLength: 3 }))).map(zip);
  const property = fc.property(fc.dictionary(fc.string(), fc.oneof(step, json)), (steps) => {
    for (const problem of problemsOf({ steps }))
      expect(problem).toMatch(/^\w+ .+: .+\.$|^\w+ .+: .+[?}]$/s);
  });
  fc.assert(property, { seed: 7, numRuns: 500 });
});

describe('bound steps', () => {
  it('are listed when nothing uses them, unless result says otherwise', async () => {
    const steps = {
      a: hash(),
      b: hash({ result: true }),
      c: hash(),
      d: hash({ use: 'a', result: false }),
    };
    expect((await bound(steps)).map(({ listed }) => listed)).toEqual([false, true, true, false]);
  });

  it('take their controls from variables', async () => {
    const steps = {
      a: hash({ queue: '${fields.q}', result: '${fields.r}', ignore_errors: '${fields.none}' }),
    };
    expect(await bound(steps, { q: 'batch', r: 'false' })).toMatchObject([
      { queue: 'batch', listed: false, task: { ignoresErrors: false } },
    ]);
    await expect(bound(steps, { q: 'soon' })).rejects.toThrow('steps.a.queue: expected one of');
  });

  it('accept every type with force_accept', async () => {
    const robot = defineRobot({ ...fileHash, accepts: ['image'] });
    const { steps } = readInstructions(
      { steps: { a: hash(), b: hash({ force_accept: true }) } },
      limits,
    );
    const [a, b] = await bind(steps.slice(1).map((step) => ({ ...step, robot })));
    expect([a.accepts, b.accepts]).toEqual([['image'], null]);
  });

  it('get the stored credentials that they name', async () => {
    const steps = {
      a: { robot: '/http/import', url: 'http://x', credentials: 'for-${fields.region}' },
    };
    expect((await bound(steps, { region: 'eu' }))[0].task.credentials).toEqual({
      headers: ['A: b'],
    });
    await expect(bound(steps, { region: 'us' })).rejects.toMatchObject({
      code: 'TEMPLATE_CREDENTIALS_INJECTION_ERROR',
    });
  });
});

it('hides secrets in a copy of the params', () => {
  const params = {
    auth: { key: 'k', secret: 's' },
    steps: {
      a: zip({ password: 'p', format: 'zip' }),
      b: { headers: 'A: b', url: ['http://me:pw@x/'] },
    },
  };
  expect(hideSecrets(params)).toEqual({
    auth: { key: 'k', secret: '[hidden]' },
    steps: {
      a: zip({ password: '[hidden]', format: 'zip' }),
      b: { headers: '[hidden]', url: ['http://x/'] },
    },
  });
});

it.each([
  ['{"a": 1\n "b": 2}', "invalid character '\\\"' at line 2, column 2"],
  ['{"a":', 'invalid end of input at line 1, column 6'],
  ['{\n  a: 1}', 'which JSON forbids, at line 2, column 3'],
  ['{"a": [1,]}', 'which JSON forbids, at line 1, column'],
])('names the place of the syntax error in %j', (text, message) => {
  expect(() => parseStrictJson(text)).toThrow(message);
});

it('warns where a numbered step changes which step is the one before', () => {
  expect(problemsOf({ steps: { first: hash(), 720: hash() } })).toEqual([
    expect.stringMatching(/^null steps\["720"]: it has no "use"/),
  ]);
  const steps = { first: hash({ use: ':original' }), 720: hash({ use: 'first' }) };
  expect(problemsOf({ steps })).toEqual([]);
});
