import { execFileSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { randomId } from '@millrace/assembly';
import { CREDENTIALS, eventually, serveHttp, sharedServer } from '@millrace/testing';
import {
  Client,
  download,
  filesUnder,
  formOf,
  media,
  namesOf,
  signed,
  storedFiles,
  textFile,
} from './support/client.ts';
import { expectPhotoPack, runPhotoPack } from './support/photo-pack.ts';
import { startReceiver } from './support/receiver.ts';
import { halfUpload } from './support/slow-upload.ts';

let server, client;
beforeAll(async () => {
  server = await sharedServer();
  client = new Client(server.url);
});

const KEEP = { kept: { robot: '/file/filter' } };
const BUNDLE = {
  robot: '/file/compress',
  format: 'zip',
  use: { steps: [':original'], bundle_steps: true },
};
const entriesOf = async (file) =>
  String(execFileSync('unzip', ['-Z1', await download(file)]))
    .trim()
    .split('\n');

it('takes photos, a video and a PDF through filter, preview and a zip', async () => {
  const status = await runPhotoPack(client);
  await expectPhotoPack(status);
  expect(status.uploads).toMatchObject([
    { name: 'landscape.jpg', type: 'image', meta: { width: 1200, height: 800 } },
    { name: 'portrait.jpg', type: 'image', meta: { width: 800, height: 1200 } },
    { name: 'clip.mp4', type: 'video', meta: { duration: 2, video_codec: 'h264' } },
    { name: 'letter.pdf', type: 'pdf' },
    { name: 'notes.txt', type: null, mime: 'text/plain' },
  ]);
});

it('answers with the status and file objects that clients read', async () => {
  const photo = { ...media('landscape.jpg'), name: 'Straße "1" ッ.JPG', field: 'cover' };
  const status = await client.run({ small: { robot: '/file/preview' } }, [photo]);
  const url = `${server.url}/assemblies/${status.assembly_id}`;
  expect(status).not.toHaveProperty('error');
  expect(status).toMatchObject({
    http: 200,
    assembly_url: url,
    assembly_ssl_url: url,
    start_date: expect.stringMatching(/^\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d GMT$/),
    bytes_received: status.bytes_expected,
    upload_meta_data_extracted: true,
    num_input_files: 1,
  });
  const [upload] = status.uploads;
  const md5hash = createHash('md5').update(photo.content).digest('hex');
  expect(upload).toMatchObject({
    name: photo.name,
    ext: 'jpg',
    field: 'cover',
    md5hash,
    original_id: upload.id,
  });
  expect(status.results.small).toMatchObject([
    {
      mime: 'image/png',
      field: 'cover',
      original_id: upload.id,
      original_name: photo.name,
      original_md5hash: md5hash,
    },
  ]);
  expect(await client.status(status.assembly_id)).toEqual(status);
});

it('answers at once without wait, and lets the client pick the id only once', async () => {
  const id = randomId();
  const create = (name) =>
    client.call('POST', `/assemblies/${id}`, formOf({ steps: KEEP }, [textFile(name)]));
  expect(await create('first.txt')).toMatchObject({
    assembly_id: id,
    ok: 'ASSEMBLY_EXECUTING',
    results: {},
  });
  expect(await create('second.txt')).toMatchObject({
    http: 400,
    error: 'DO_NOT_REUSE_ASSEMBLY_IDS',
  });
  expect(namesOf((await client.ended(id)).results.kept)).toEqual(['first.txt']);
  expect(storedFiles(server.dataDir, id)).toHaveLength(1);
});

it('reads params and fields that follow the files, and lets form fields win', async () => {
  const steps = { zip: { ...BUNDLE, archive_name: '${fields.a}-${fields.b}' } };
  const form = new FormData();
  form.append('file', new Blob(['x']), 'x.txt');
  form.append('unused', new Blob([]), '');
  form.append(
    'params',
    new Blob([JSON.stringify({ auth: CREDENTIALS, steps, fields: { a: 1, b: 2 } })]),
    'p.json',
  );
  form.append('b', 'form');
  const status = await client.call('POST', '/assemblies?wait=true', form);
  expect([namesOf(status.uploads), namesOf(status.results.zip)]).toEqual([
    ['x.txt'],
    ['1-form.zip'],
  ]);
});

it('takes a urlencoded form with no files', async () => {
  const form = new URLSearchParams(signed({ steps: KEEP }));
  expect(await client.call('POST', '/assemblies?wait=true', form)).toMatchObject({
    ok: 'ASSEMBLY_COMPLETED',
    uploads: [],
  });
});

it('can be read while its upload is still arriving', async () => {
  const id = randomId();
  const upload = await halfUpload(`${server.url}/assemblies/${id}?wait=true`, { steps: KEEP }, [
    textFile('a.bin', randomBytes(100_000)),
  ]);
  await eventually(async () => expect((await client.status(id)).ok).toBe('ASSEMBLY_UPLOADING'));
  upload.finish();
  expect(await upload.reply).toMatchObject({
    ok: 'ASSEMBLY_COMPLETED',
    results: { kept: [{ size: 100_000 }] },
  });
});

it('keeps the folders of a folder upload, but not an absolute path', async () => {
  const files = ['trip/day 1/a.txt', '../../b.txt', '/home/me/c.txt'].map((name) => textFile(name));
  const { results } = await client.run({ zip: { ...BUNDLE, file_layout: 'relative-path' } }, files);
  expect(await entriesOf(results.zip[0])).toEqual(['trip/day 1/a.txt', 'b.txt', 'c.txt']);
});

it('bundles more files than a message can name', async () => {
  const files = Array.from({ length: 1600 }, (_, index) =>
    textFile(`${'long name '.repeat(20)}${index}.txt`),
  );
  const status = await client.run({ zip: { ...BUNDLE, file_layout: 'simple' } }, files);
  expect(await entriesOf(status.results.zip[0])).toEqual(files.map(({ name }) => name));
  expect(filesUnder(`${server.dataDir}/storage/manifests/${status.assembly_id}`)).not.toEqual([]);
});

it('ends a bundle whose filter declined everything, with a warning', async () => {
  const none = { robot: '/file/filter', accepts: [['${file.mime}', 'regex', 'video']] };
  const status = await client.run(
    { none, zip: { ...BUNDLE, use: { steps: ['none'], bundle_steps: true } } },
    [textFile('a.txt')],
  );
  expect(status.ok).toBe('ASSEMBLY_COMPLETED');
  expect(status.results).toEqual({});
  expect(status.warnings).toEqual([
    { level: 'warning', msg: 'Step "zip" got no file from "none", so it has no result.' },
  ]);
});

it('explains decisions only to a caller who knows the secret', async () => {
  const steps = {
    big: {
      robot: '/file/filter',
      accepts: [['${file.size}', '>', '77kb']],
      error_on_decline: true,
      error_msg: 'Too small',
    },
  };
  const { assembly_id: id, ...status } = await client.run(steps, [textFile('a.txt', 'abc')]);
  expect(status).toMatchObject({
    http: 200,
    error: 'FILE_FILTER_DECLINED_FILE',
    message: 'Too small',
    step: 'big',
  });
  expect((await client.status(id, signed())).decisions).toMatchObject([
    {
      step: 'big',
      file_name: 'a.txt',
      passed: false,
      explanation: expect.stringContaining('"77kb"] is false (3 > 78848)'),
    },
  ]);
  for (const query of [{}, signed({ steps }), signed({}, { ...CREDENTIALS, secret: 'wrong' })]) {
    const { params, merged_params, ...seen } = await client.status(id, query);
    expect([params, merged_params]).toEqual([status.params, status.params]);
    expect(JSON.stringify(seen)).not.toContain('77kb');
  }
});

it('lists an ignored error and carries on with the other files', async () => {
  const steps = {
    small: { robot: '/file/preview', strategy: { image: ['image'] }, ignore_errors: true },
  };
  const broken = textFile('broken.jpg', media('landscape.jpg').content.subarray(0, 100));
  expect(await client.run(steps, [broken, media('landscape.jpg')])).toMatchObject({
    ok: 'ASSEMBLY_COMPLETED',
    results: { small: [{ name: 'landscape.png' }] },
    ignored_error_count: 1,
    ignored_errors: [
      { step: 'small', phase: 'execute', message: expect.stringContaining('broken.jpg') },
    ],
  });
});

it('imports the URLs that work when the step ignores errors, and lists the others', async () => {
  const base = await serveHttp((request, response) => {
    if (request.url === '/gone.txt') return response.writeHead(404).end();
    if (request.url === '/long.txt') return response.write('x'.repeat(99), () => response.end());
    return response.end(request.url === '/sized.txt' ? 'x'.repeat(99) : 'fine');
  });
  const url = ['a', 'gone', 'long', 'sized', 'b'].map((name) => `${base}/${name}.txt`);
  const fetched = { robot: '/http/import', url, max_file_size: 50, result: true };
  expect(await client.run({ fetched: { ...fetched, ignore_errors: true } }, [])).toMatchObject({
    ok: 'ASSEMBLY_COMPLETED',
    results: { fetched: [{ name: 'a.txt' }, { name: 'b.txt' }] },
    ignored_errors: ['gone', 'long', 'sized'].map((name) => ({
      phase: 'import',
      message: expect.stringContaining(`${name}.txt`),
    })),
  });
  expect((await client.run({ fetched }, [])).error).toBe('HTTP_IMPORT_NOT_FOUND');
});

it("locks a zip with a password that the status doesn't show", async () => {
  const password = 'marker-of-a-password';
  const status = await client.run({ zip: { ...BUNDLE, password } }, [textFile('a.txt', 'inside')]);
  expect(
    String(
      execFileSync('7zz', ['x', '-so', `-p${password}`, await download(status.results.zip[0])]),
    ),
  ).toBe('inside');
  expect(JSON.stringify(status)).not.toContain(password);
});

it('leaves an ended assembly as it is when it is cancelled', async () => {
  const status = await client.run(KEEP, [textFile('a.txt')]);
  expect(await client.call('DELETE', `/assemblies/${status.assembly_id}`)).toEqual(status);
});

describe('downloads', () => {
  let url;
  beforeAll(async () => {
    url = (await client.run(KEEP, [textFile('digits.txt', '0123456789')])).results.kept[0].url;
  });

  it.each([
    [{}, 200, '0123456789', null],
    [{ Range: 'bytes=2-4' }, 206, '234', 'bytes 2-4/10'],
    [{ Range: 'bytes=7-' }, 206, '789', 'bytes 7-9/10'],
    [{ Range: 'bytes=-2' }, 206, '89', 'bytes 8-9/10'],
    [{ Range: 'bytes=8-99' }, 206, '89', 'bytes 8-9/10'],
    [{ Range: 'bytes=10-' }, 416, '', 'bytes */10'],
    [{ Range: 'nonsense' }, 200, '0123456789', null],
    [{ Range: 'bytes=2-4', 'If-Range': '"other"' }, 200, '0123456789', null],
  ])('with %j', async (headers, status, body, range) => {
    const response = await fetch(url, { headers });
    expect([response.status, await response.text(), response.headers.get('content-range')]).toEqual(
      [status, body, range],
    );
  });

  it('answer HEAD and If-None-Match, and cannot run scripts', async () => {
    const headers = Object.fromEntries((await fetch(url, { method: 'HEAD' })).headers);
    expect(headers).toMatchObject({
      'content-length': '10',
      'content-type': 'text/plain',
      'x-content-type-options': 'nosniff',
      'content-security-policy': expect.stringContaining('sandbox'),
    });
    const conditional = { 'If-None-Match': headers.etag, 'Cache-Control': 'max-age=0' };
    expect((await fetch(url, { headers: conditional })).status).toBe(304);
  });

  it('cannot be guessed', async () => {
    expect((await fetch(url.replace(/files\/./, 'files/'))).status).toBe(404);
  });
});

it('tells a step of its assembly, its account and the assembly that it replays', async () => {
  const script = '({ ...assembly, account_id, file: file.id })';
  const first = await client.run({ told: { robot: '/script/run', script } }, [textFile('a.txt')]);
  const { assembly_id: id, uploads } = first;
  const told = { id, region: 'north', account_id: CREDENTIALS.key, file: uploads[0].id };
  expect(first.results.told[0].meta.result).toEqual({ ...told, parent_id: null });
  for (const uuid of [id, told.file])
    expect(uuid).toMatch(/^[\da-f]{12}4[\da-f]{3}[89ab][\da-f]{15}$/);

  const replay = await client.call(
    'POST',
    `/assemblies/${id}/replay`,
    new URLSearchParams(signed()),
  );
  const { results } = await client.ended(replay.assembly_id);
  expect(results.told[0].meta.result).toMatchObject({ id: replay.assembly_id, parent_id: id });
});

it('lists the steps that nothing uses, unless result says otherwise', async () => {
  const hash = (use, result) => ({ robot: '/file/hash', use, result });
  const steps = {
    used: hash({ steps: [':original'], fields: true }),
    wanted: hash('used', true),
    last: hash('wanted'),
    unwanted: hash('wanted', false),
  };
  const { results } = await client.run(steps, [{ ...textFile('a.txt'), field: 'any' }]);
  expect(Object.keys(results).sort()).toEqual(['last', 'wanted']);
  expect(await (await fetch(results.wanted[0].url)).text()).toBe('This is a.txt.');
});

it('skips a type that a robot does not handle, which with force_accept is an error', async () => {
  const run = (force_accept) =>
    client.run({ small: { robot: '/image/resize', force_accept } }, [media('clip.mp4')]);
  const { ok, results, warnings } = await run();
  expect([ok, results, warnings]).toEqual(['ASSEMBLY_COMPLETED', {}, []]);
  expect(await run(true)).toMatchObject({ error: 'IMAGE_RESIZE_ERROR', step: 'small' });
});

it("redirects a plain form to a status with the form's fields, and still notifies", async () => {
  const { url: notify_url, received } = await startReceiver();
  const params = { steps: KEEP, notify_url, redirect_url: `${notify_url}/done` };
  const body = formOf(params, [textFile('a.txt')], { title: 'Trip' });
  const { headers } = await fetch(`${server.url}/assemblies`, {
    method: 'POST',
    body,
    redirect: 'manual',
  });
  const query = new URL(headers.get('location')).searchParams;
  const status = {
    assembly_id: query.get('assembly_id'),
    fields: { title: 'Trip' },
    results: { kept: [{ name: 'a.txt' }] },
  };
  await eventually(() => expect(received).toMatchObject([{ status }]));
  expect(await (await fetch(query.get('assembly_url'))).json()).toMatchObject(status);
});
