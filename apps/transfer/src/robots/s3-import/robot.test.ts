import { readFileSync } from 'node:fs';
import { backblazeImport, s3Import } from '@millrace/assembly';
import { newBucket, REPOSITORY, runRobot } from '@millrace/testing';
import { answerError, startRelay } from '../../../test/relay.ts';
import importerOf from './robot.ts';

const PHOTO = readFileSync(`${REPOSITORY}examples/media/landscape.jpg`);
const MANY = [...'abcdefg'].map((letter) => `many/${letter}.txt`);
const ODD = "odd/ünï +%&=?#'(1).txt";
let bucket;

beforeAll(async () => {
  const named = [...MANY, 'many/sub/h.txt', ODD].map((key) => [key, key]);
  const others = { 'digits.txt': '0123456789', 'my/pics/photo': PHOTO, 'many/': '', 'void/': '' };
  bucket = await newBucket({ ...Object.fromEntries(named), ...others });
});

function run(params, call = {}, robot = s3Import) {
  const usual = { files: [], credentials: bucket.credentials, outboundAllow: ['127.0.0.1'] };
  return runRobot(robot, importerOf(robot), { ...usual, params, ...call });
}
const contents = async (params) =>
  (await run(params)).files.map(({ path }) => readFileSync(path, 'utf8'));
const failure = (...args) =>
  run(...args).then(
    () => ({}),
    (error) => error,
  );

it('imports a file as an original, with its folder, type and metadata', async () => {
  const { files } = await run({ path: '/my/pics/photo' });
  expect(files).toMatchObject([
    {
      name: 'photo',
      original_path: '/my/pics/',
      mime: 'image/jpeg',
      meta: { width: expect.any(Number) },
    },
  ]);
  expect(readFileSync(files[0].path).equals(PHOTO)).toBe(true);
});

it.each([
  [{ path: 'many/' }, MANY],
  [{ path: '/' }, ['0123456789']],
  [{ path: ['odd/', ODD, MANY[0]] }, [ODD, ODD, MANY[0]]],
  [{ path: 'many/', recursive: true }, [...MANY, 'many/sub/h.txt']],
  [{ path: 'many/', recursive: true, files_per_page: 3, page_number: 2 }, MANY.slice(3, 6)],
  [{ path: 'many/', start_file_name: MANY[4] }, MANY.slice(5)],
  [{ path: 'digits.txt', range: ['-2', '1-2'] }, ['\x0012\0\0\0\0\x0089']],
])('imports %j', async (params, expected) => {
  expect(await contents(params)).toEqual(expected);
});

it('names files as told, and warns of a folder without files', async () => {
  const { files, warnings } = await run({ path: ['void/', 'digits.txt'], force_name: 'n.txt' });
  expect(files).toMatchObject([{ name: 'n.txt', original_path: '/' }]);
  expect(warnings).toMatchObject([{ message: 'A folder has no files to import.' }]);
});

it.each([
  [{ path: 'many' }, {}, 'S3_NOT_FOUND', /"many" could not be imported.*ends in "\/"/],
  [{ path: 'many/', bucket: 'absent' }, {}, 'S3_NOT_FOUND', /NoSuchBucket/],
  [{ path: 'digits.txt', secret: 'wrong' }, {}, 'S3_IMPORT_ACCESS_DENIED', /SignatureDoesNotMatch/],
  [{ path: 'many/../digits.txt' }, {}, 'S3_IMPORT_VALIDATION', /^path: /],
  [{ path: 'digits.txt', range: '50-60' }, {}, 'IMPORT_FILE_ERROR', /416/],
  [{ path: 'digits.txt' }, { outboundAllow: [] }, 'IMPORT_FILE_ERROR', /MILLRACE_OUTBOUND_ALLOW/],
  [{ path: 'digits.txt' }, { limits: { maxImportBytes: 9 } }, 'IMPORT_FILE_ERROR', /over 9 bytes/],
  [{ path: 'many/' }, { limits: { maxFiles: 6 } }, 'MAX_NUMBER_OF_FILES_EXCEEDED', /over 6 files/],
])('refuses %j with %j', async (params, call, code, message) => {
  expect(await failure(params, call)).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

it("reads a vendor's own fields, and fails with its own codes", async () => {
  const { key, secret, ...place } = bucket.credentials;
  const credentials = { ...place, app_key_id: key, app_key: secret, bucket_region: 'us-east-1' };
  const error = await failure({ path: 'absent' }, { credentials }, backblazeImport);
  expect(error.code).toBe('BACKBLAZE_IMPORT_NOT_FOUND');
});

it("takes neither an identity nor settings from the machine's environment", async () => {
  const { host, key, secret, bucket: name } = bucket.credentials;
  const machine = {
    AWS_ACCESS_KEY_ID: key,
    AWS_SECRET_ACCESS_KEY: secret,
    AWS_USE_FIPS_ENDPOINT: 'true',
  };
  Object.assign(process.env, machine);
  try {
    const error = await failure({ path: 'digits.txt' }, { credentials: { host, bucket: name } });
    expect(error.message).toMatch(/^key: expected a value/);
    expect(await contents({ path: 'digits.txt' })).toEqual(['0123456789']);
  } finally {
    for (const variable of Object.keys(machine)) Reflect.deleteProperty(process.env, variable);
  }
});

it('repeats a request that meets a passing fault', async () => {
  let faults = 2;
  const { host } = await startRelay(
    bucket.credentials.host,
    (_, response) => faults-- > 0 && answerError(response, 500, 'InternalError'),
  );
  expect(await contents({ path: 'digits.txt', host })).toEqual(['0123456789']);
});

it('follows the server to the region of the bucket', async () => {
  const { host } = await startRelay(
    bucket.credentials.host,
    ({ headers }, response) =>
      !headers.authorization.includes('/us-east-1/') &&
      answerError(response, 301, 'PermanentRedirect', { 'x-amz-bucket-region': 'us-east-1' }),
  );
  expect(await contents({ path: 'digits.txt', host, bucket_region: 'eu-west-2' })).toEqual([
    '0123456789',
  ]);
});

it.each([
  ['a lasting 500', (response) => answerError(response, 500, 'InternalError'), /HTTP 500/],
  [
    'a download that breaks off',
    (response) =>
      response.writeHead(200, { 'Content-Length': 99 }).write('x', () => response.destroy()),
    /the connection failed/,
  ],
])('leaves %s to the retry of the job', async (_, answer, message) => {
  const { host } = await startRelay('', (_request, response) => answer(response) || true);
  expect(await failure({ path: 'digits.txt', host })).toMatchObject({
    name: 'Error',
    message: expect.stringMatching(message),
  });
});

it('gives up on a listing that is too long to hold', async () => {
  const { host } = await startRelay('', (_, response) => response.end(Buffer.alloc(17 << 20, ' ')));
  expect((await failure({ path: 'many/', host })).message).toMatch(/its reply is too long/);
});
