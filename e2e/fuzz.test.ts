import { once } from 'node:events';
import { get } from 'node:http';
import { ROBOTS } from '@millrace/assembly';
import { ffmpeg, H264, serveOrigin, startServer, tempDir } from '@millrace/testing';
import fc from 'fast-check';
import { publish } from './support/cdn.ts';
import { Client, formOf, textFile } from './support/client.ts';

/** FUZZ_SEED and FUZZ_SCALE make a longer hunt of it. */
const { FUZZ_SEED = 2026, FUZZ_SCALE = 1 } = process.env;
const TIMEOUT_MS = 120_000 * FUZZ_SCALE;
const fuzz = (arbitrary, runs, check) =>
  fc.assert(fc.asyncProperty(arbitrary, check), {
    seed: Number(FUZZ_SEED),
    numRuns: runs * FUZZ_SCALE,
    endOnFailure: true,
  });
const soupOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 });

/** None of them connects to anything, whatever its parameters. */
const CLOSED_ROBOTS = [
  '/file/filter',
  '/file/hash',
  '/file/verify',
  '/file/compress',
  '/script/run',
  '/file/serve',
];
const OUR_FAULTS = /^(SERVER_500|WORKER_JOB_ERROR|ASSEMBLY_CRASHED|ASSEMBLY_EXPIRED)$/;

let server, client, origin;
beforeAll(async () => {
  const variables = {
    MILLRACE_OUTBOUND_ALLOW: '127.0.0.1',
    MILLRACE_JOB_ATTEMPTS: 1,
    MILLRACE_RATE_LIMIT: 0,
  };
  server = await startServer(tempDir(), variables, [
    'api',
    'planner',
    'transfer',
    'filter',
    'compress',
    'vod',
  ]);
  client = new Client(server.url);
  const video = ffmpeg('v.mp4', `-f lavfi -i testsrc2=s=64x36:r=5:d=2 ${H264}`);
  origin = await serveOrigin({ text: Buffer.from('0123456789'), video });
});
afterAll(() => server.program.stop());

const variables = soupOf(
  '${',
  '${',
  '}',
  '}',
  'file',
  'fields',
  '.',
  '.meta',
  '.name',
  '__proto__',
  'constructor',
  '[',
  ']',
  '0',
  '"',
  "'",
  '`',
  '\\',
  '(',
  ')',
  '{',
  '+',
  '/',
  '*',
  ' ',
  '\0',
  '\ud800',
  'é',
);
const lookups = fc.constantFrom(
  '${file.name}',
  '${file.size}',
  '${file.meta}',
  '${file}',
  '${fields.none}',
  '${[1,[2]]}',
  '${1n}',
  '${Symbol()}',
  '${() => 1}',
  '${0/0}',
);
const scalars = fc.oneof(
  variables,
  lookups,
  fc.constantFrom(null, true, 0, -1, 0.5, 1e308, '', '20mb', 'zip', ':original', 'a', '__proto__'),
);
const { values } = fc.letrec((tie) => ({
  values: fc.oneof(
    { maxDepth: 3 },
    scalars,
    scalars,
    fc.array(tie('values'), { maxLength: 3 }),
    fc.dictionary(
      fc.constantFrom('steps', 'name', 'as', 'fields', 'bundle_steps', '__proto__', ''),
      tie('values'),
      { maxKeys: 3 },
    ),
  ),
}));

/** Runs these, and counts how they end. */
async function fuzzAssemblies(params, runs) {
  const ends = { completed: 0, refused: 0 };
  await fuzz(params, runs, async (given) => {
    const reply = await client.call(
      'POST',
      '/assemblies?wait=true',
      formOf(given, [textFile('a.txt')]),
    );
    expect(reply).not.toMatchObject({ error: expect.stringMatching(OUR_FAULTS) });
    expect([200, 400, 404]).toContain(reply.http);
    ends[reply.ok === 'ASSEMBLY_COMPLETED' ? 'completed' : 'refused'] += 1;
  });
  // Both kinds come up, so the generator reaches the robots as well as the checks before them.
  expect(Math.min(ends.completed, ends.refused)).toBeGreaterThan(runs / 20);
}

it(
  'meets any instructions with a result or a refusal',
  () => {
    const common = [
      'use',
      'result',
      'queue',
      'force_accept',
      'ignore_errors',
      'output_meta',
      'user_meta',
      'interpolate',
    ];
    const step = fc.constantFrom(...CLOSED_ROBOTS).chain((robot) => {
      const own = Object.keys(ROBOTS.get(robot).params.shape);
      return fc
        .dictionary(fc.constantFrom(...own, ...own, ...common), values, { maxKeys: 2 })
        .map((params) => ({ ...params, robot }));
    });
    const steps = fc.dictionary(fc.constantFrom('a', 'b', '__proto__', 'a.*>'), step, {
      minKeys: 1,
      maxKeys: 2,
    });
    return fuzzAssemblies(fc.record({ steps }), 250);
  },
  TIMEOUT_MS,
);

it(
  'meets any variables with a result or a refusal',
  () => {
    const text = fc.oneof(
      variables,
      variables.map((inner) => `\${${inner}}`),
      lookups,
    );
    const steps = text.map((name) => ({
      packed: { robot: '/file/compress', archive_name: name, user_meta: { name } },
    }));
    return fuzzAssemblies(fc.record({ steps, fields: fc.record({ name: values }) }), 120);
  },
  TIMEOUT_MS,
);

it(
  'meets any conditions with a result or a refusal',
  () => {
    const operators =
      '= == === != !== < > <= >= regex !regex includes !includes empty !empty ~'.split(' ');
    const patterns = soupOf(
      '(',
      ')',
      '[',
      ']',
      '*',
      '+',
      '?',
      '{9999}',
      '\\',
      '\\p{',
      '\\1',
      '(?=',
      '(?i)',
      'a',
      '|',
      '\ud800',
    );
    const condition = fc.tuple(
      fc.oneof(lookups, values),
      fc.constantFrom(...operators),
      fc.oneof(patterns, values),
    );
    const steps = fc
      .array(condition, { minLength: 1, maxLength: 2 })
      .map((accepts) => ({ kept: { robot: '/file/filter', accepts } }));
    return fuzzAssemblies(fc.record({ steps }), 150);
  },
  TIMEOUT_MS,
);

/** Sends the path as it is, which fetch would tidy up. */
async function ask(url, rest = '', headers = {}) {
  const { origin: base, pathname } = new URL(url);
  const [response] = await once(get(base, { path: pathname + rest, headers }), 'response');
  return {
    status: response.statusCode,
    headers: response.headers,
    body: Buffer.concat(await response.toArray()),
  };
}

const serving = (file, more, options) =>
  publish(
    client,
    {
      imported: { robot: '/http/import', url: `${origin.url}/${file}`, return_file_stubs: true },
      ...more,
      served: { robot: '/file/serve' },
    },
    options,
  );

it(
  'lets no made-up URL past the signature check',
  async () => {
    const { url } = await serving('text', {}, { require_signature_auth: 1 });
    const rests = soupOf(
      '/',
      '..',
      '?',
      '&',
      '=',
      '%',
      '%00',
      '%ff',
      '%2F',
      '+',
      '?sig=sha256:ab',
      '&sig=',
      '&exp=',
      '&auth_key=',
      'test-key',
      '*',
      '>',
      '9',
    );
    await fuzz(rests, 500, async (rest) => {
      expect([400, 403]).toContain((await ask(url(''), rest)).status);
    });
  },
  TIMEOUT_MS,
);

it(
  'meets any range with the bytes that it says, or with a refusal',
  async () => {
    const { url } = await serving('text');
    const statuses = new Set();
    const ranges = fc.tuple(
      fc.constantFrom('bytes=', 'bytes=', 'lines=', ''),
      soupOf('-', '-', ',', ' ', '0', '3', '9', '1e3', '99999999999999999999', 'x', '='),
    );
    await fuzz(ranges, 500, async (range) => {
      const { status, headers, body } = await ask(url(''), '', { range: range.join('') });
      statuses.add(status);
      const [, start = 0, end = 9] = /^bytes (\d)-(\d)\/10$/.exec(headers['content-range']) ?? [];
      expect(String(body)).toBe(status === 416 ? '' : '0123456789'.slice(start, Number(end) + 1));
    });
    expect([...statuses].sort()).toEqual([200, 206, 416]);
  },
  TIMEOUT_MS,
);

it(
  'meets any asset name with that asset or a 404',
  async () => {
    const variants = { low: { preset: 'hls/270p', width: 64, height: 36 } };
    const { url } = await serving('video', {
      vod: { robot: '/video/ondemand', variants, segment_duration: 1 },
    });
    const variant = fc.constantFrom(
      'low/',
      'low/',
      '',
      '__proto__/',
      '../',
      'low//',
      '\0/',
      'LOW/',
    );
    const number = soupOf('0', '1', '9', '-', '.', 'e', ' ', '\n');
    const names = fc.oneof(
      number.map((text) => `seg__${text}.ts`),
      fc.constantFrom('playlist.m3u8', 'playlist.m3u8\n', 'constructor', ''),
    );
    const real = /^(low\/(playlist\.m3u8|seg__[01]\.ts))?$/;
    await fuzz(fc.tuple(variant, names), 100, async (parts) => {
      const asset = parts.join('');
      expect((await ask(url(''), `?${new URLSearchParams({ asset })}`)).status).toBe(
        real.test(asset) ? 200 : 404,
      );
    });
    expect((await ask(url(''), '?asset=a&asset=b')).status).toBe(404);
  },
  TIMEOUT_MS,
);

it('has logged no fault of its own for any of this', () => {
  expect(server.program.output).not.toMatch(/"level":[45]0/);
});
