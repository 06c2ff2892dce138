import { randomBytes } from 'node:crypto';
import { randomId } from '@millrace/assembly';
import { CREDENTIALS, eventually, startServer, tempDir } from '@millrace/testing';
import {
  Client,
  formOf,
  media,
  PHOTO_PACK,
  PHOTO_PACK_SERVICES,
  signed,
  storedFiles,
  textFile,
} from './support/client.ts';
import { halfUpload } from './support/slow-upload.ts';

let server, client;
beforeAll(async () => {
  const variables = {
    MILLRACE_MAX_FILES: 6,
    MILLRACE_MAX_UPLOAD_BYTES: 5_000_000,
    MILLRACE_MAX_FIELD_BYTES: 10_000,
    MILLRACE_UPLOAD_IDLE_SECONDS: 5,
  };
  server = await startServer(tempDir(), variables, PHOTO_PACK_SERVICES);
  client = new Client(server.url);
});
afterAll(() => server.program.stop());

const KEEP = { kept: { robot: '/file/filter' } };
const filter = (accepts) => ({ kept: { robot: '/file/filter', accepts } });
const big = textFile('big.bin', randomBytes(2_000_000));
const corrupt = textFile('corrupt.jpg', media('landscape.jpg').content.subarray(0, 3000));

async function expectOtherWorkToGoOn() {
  expect(await client.run(PHOTO_PACK.steps, [media('landscape.jpg')])).toMatchObject({
    ok: 'ASSEMBLY_COMPLETED',
    warnings: [],
    results: { previews: [{ meta: { width: 400 } }], pack: [{ name: 'photo-pack.zip' }] },
  });
}

describe('a request that is refused keeps no file and does not use up its id', () => {
  const cycle = { a: { robot: '/file/hash', use: 'b' }, b: { robot: '/file/hash', use: 'a' } };
  const expired = { key: CREDENTIALS.key, expires: '2020/01/01 00:00:00+00:00' };
  it.each([
    [
      'broken JSON',
      '{"auth": {"key": "x"},\n "steps": {]}',
      'INVALID_PARAMS_FIELD',
      'line 2, column 12',
    ],
    ['a cycle', { steps: cycle }, 'ASSEMBLY_INFINITE', '"a" uses "b" uses "a"'],
    [
      'a bad regex',
      { steps: filter([['${file.name}', 'regex', '(']]) },
      'FILE_FILTER_VALIDATION',
      'steps.kept.accepts[0][2]',
    ],
    [
      'an unknown robot',
      { steps: { a: { robot: '/no/such' } } },
      'ASSEMBLY_STEP_UNKNOWN_ROBOT',
      '"/no/such"',
    ],
    ['no auth', '{"steps": {}}', 'NO_AUTH_PARAMETER', '"auth"'],
    [
      'an unknown key',
      { auth: { key: 'other' }, steps: KEEP },
      'GET_ACCOUNT_UNKNOWN_AUTH_KEY',
      'params.auth.key',
    ],
    ['an expired request', { auth: expired, steps: KEEP }, 'AUTH_EXPIRED', 'expired at 2020-01-01'],
  ])('%s, before or after the files', async (_name, params, error, cause) => {
    const before = formOf(params, [big]);
    const after = new FormData();
    for (const [name, value] of [...before].reverse()) after.append(name, value);
    for (const form of [before, after]) {
      const id = randomId();
      expect(await client.call('POST', `/assemblies/${id}`, form)).toMatchObject({
        http: 400,
        error,
        message: expect.stringContaining(cause),
      });
      expect(storedFiles(server.dataDir, id)).toEqual([]);
      expect(await client.status(id)).toMatchObject({ http: 404, error: 'ASSEMBLY_NOT_FOUND' });
    }
  });

  it('is refused as soon as params is read', async () => {
    const upload = await halfUpload(`${server.url}/assemblies`, { steps: cycle }, [big]);
    expect(await upload.reply).toMatchObject({ error: 'ASSEMBLY_INFINITE' });
    upload.cutOff();
  });
});

it.each([
  [
    'too many files',
    formOf({ steps: KEEP }, Array(7).fill(textFile('a.txt'))),
    'MAX_NUMBER_OF_FILES_EXCEEDED',
    'MILLRACE_MAX_FILES',
  ],
  [
    'too many bytes',
    formOf({ steps: KEEP }, [big, big, big]),
    'MAX_SIZE_EXCEEDED',
    'MILLRACE_MAX_UPLOAD_BYTES',
  ],
  [
    'a huge field',
    formOf({ steps: KEEP }, [big], { a: 'x'.repeat(10_000) }),
    'INVALID_FORM_DATA',
    'MILLRACE_MAX_FIELD_BYTES',
  ],
  [
    'a wrong signature',
    formOf({ steps: KEEP }, [big], { signature: signed().signature }),
    'INVALID_SIGNATURE',
    'sha384',
  ],
  ['no params', new URLSearchParams({ a: 'b' }), 'NO_PARAMS_FIELD', '"params"'],
  [
    'a JSON body',
    new Blob(['{}'], { type: 'application/json' }),
    'INVALID_FORM_DATA',
    'multipart or urlencoded',
  ],
  [
    'a broken form',
    new Blob(['--x\r\nnonsense'], { type: 'multipart/form-data; boundary=x' }),
    'INVALID_FORM_DATA',
    'could not be read',
  ],
])('refuses %s', async (_name, body, error, cause) => {
  const id = randomId();
  expect(await client.call('POST', `/assemblies/${id}`, body)).toMatchObject({
    http: 400,
    error,
    message: expect.stringContaining(cause),
  });
  expect(storedFiles(server.dataDir, id)).toEqual([]);
});

it.each([
  ['GET', '/assemblies/a.*.>', 404, 'ASSEMBLY_NOT_FOUND'],
  ['DELETE', `/assemblies/${'0'.repeat(32)}`, 404, 'ASSEMBLY_NOT_FOUND'],
  ['POST', '/assemblies/short', 400, 'INVALID_INPUT_ERROR'],
  ['GET', '/assemblies/%E0%A4%A', 400, 'INVALID_INPUT_ERROR'],
  ['GET', '/nowhere', 404, 'SERVER_404'],
])('answers %s %s with %d', async (method, path, http, error) => {
  expect(await client.call(method, path)).toMatchObject({ http, http_code: http, error });
});

describe('a job that fails leaves only the upload that the status lists, and disturbs no other assembly', () => {
  it.each([
    [
      'an endless script',
      filter('${while (true) {}}'),
      'INTERNAL_COMMAND_TIMEOUT',
      /steps\.kept\.accepts: .*1000 ms/,
    ],
    [
      'a bad regex in a field',
      filter([['${file.name}', 'regex', '${fields.pattern}']]),
      'FILE_FILTER_VALIDATION',
      /pattern of accepts\[0\]\[2\] is not valid/,
    ],
    [
      'a corrupt image with no fallback',
      { kept: { robot: '/file/preview', strategy: { image: ['image'] } } },
      'INVALID_INPUT_ERROR',
      /"corrupt\.jpg"\. image: /,
    ],
  ])('%s', async (_name, steps, error, cause) => {
    const [failed] = await Promise.all([
      client.run(steps, [corrupt], { pattern: '(' }),
      expectOtherWorkToGoOn(),
    ]);
    expect(failed).toMatchObject({
      http: 200,
      error,
      message: expect.stringMatching(cause),
      step: 'kept',
      previousStep: ':original',
    });
    expect(failed).not.toHaveProperty('ok');
    expect(JSON.stringify(failed)).not.toContain(server.dataDir);
    expect([failed.uploads.length, storedFiles(server.dataDir, failed.assembly_id).length]).toEqual(
      [1, 1],
    );
  });
});

describe('an upload that stops halfway keeps no file, not even those that had arrived', () => {
  const cancel = (_upload, id) => client.call('DELETE', `/assemblies/${id}`);
  it.each([
    [
      'cut off',
      (upload) => upload.cutOff(),
      'REQUEST_ABORTED',
      /was cut off after \d+ of \d+ bytes/,
    ],
    ['stalled', () => {}, 'REQUEST_ABORTED', /stalled for 5 s/],
    ['cancelled', cancel, 'ASSEMBLY_CANCELED', /canceled/],
  ])('%s', async (_name, stop, ok, message) => {
    const id = randomId();
    const upload = await halfUpload(`${server.url}/assemblies/${id}`, { steps: KEEP }, [
      textFile('whole.txt'),
      big,
    ]);
    await eventually(async () => expect((await client.status(id)).ok).toBe('ASSEMBLY_UPLOADING'));
    await eventually(() => expect(storedFiles(server.dataDir, id)).toHaveLength(2));
    await Promise.all([expectOtherWorkToGoOn(), stop(upload, id)]);
    expect(await client.ended(id)).toMatchObject({
      ok,
      message: expect.stringMatching(message),
      uploads: [],
    });
    await eventually(() => expect(storedFiles(server.dataDir, id)).toEqual([]));
    upload.cutOff();
  });
});

it('has logged no error for any of this', () => {
  expect(server.program.output).not.toMatch(/"level":[45]0/);
});
