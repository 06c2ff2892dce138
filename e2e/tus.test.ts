import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { eventually, freePort, serveHttp, startServer, tempDir } from '@millrace/testing';
import { Client, download, namesOf, storedFiles } from './support/client.ts';
import {
  announce,
  createUpload,
  locationOf,
  offsetOf,
  patch,
  tus,
  uploadText,
} from './support/tus.ts';
import { listen, withoutProgress } from './support/updates.ts';

// An upload's lock lasts as long as the ack wait, and no stall is to break one.
const VARIABLES = { MILLRACE_ACK_WAIT_SECONDS: 600, MILLRACE_OUTBOUND_ALLOW: '127.0.0.1' };
const SERVICES = ['api', 'planner', 'transfer', 'filter'];
const KEEP = { steps: { kept: { robot: '/file/filter' } } };
let server, client;

async function serve(dataDir, variables) {
  server = await startServer(dataDir, variables, SERVICES);
  client = new Client(server.url);
}
beforeAll(async () =>
  serve(tempDir(), Object.assign(VARIABLES, { MILLRACE_PORT: await freePort() })),
);
afterAll(() => server.program.stop());

const contentOf = async (file) => readFileSync(await download(file), 'utf8');

describe('resumable uploads', () => {
  it.each(['num_expected_upload_files', 'tus_num_expected_upload_files'])(
    'are processed one by one, as %s announces them',
    async (field) => {
      const assembly = await announce(server.url, KEEP, 2, field);
      expect(assembly).toMatchObject({ ok: 'ASSEMBLY_UPLOADING', expected_tus_uploads: 2 });
      const url = await uploadText(assembly, 'first', {
        filename: 'ü.txt',
        fieldname: 'doc',
        caption: 'Hello',
      });
      await eventually(async () =>
        expect((await client.status(assembly.assembly_id)).results.kept).toHaveLength(1),
      );
      expect(await client.status(assembly.assembly_id)).toMatchObject({
        ok: 'ASSEMBLY_UPLOADING',
        finished_tus_uploads: 1,
      });

      await createUpload(assembly, 0);
      const status = await client.ended(assembly.assembly_id);
      const md5hash = createHash('md5').update('first').digest('hex');
      expect(status.uploads).toMatchObject([
        {
          name: 'ü.txt',
          field: 'doc',
          user_meta: { caption: 'Hello' },
          is_tus_file: true,
          tus_upload_url: url,
          md5hash,
          original_md5hash: md5hash,
        },
        { size: 0 },
      ]);
      expect(await offsetOf(url)).toBe(5);
      expect((await createUpload(assembly, 1)).status).toBe(410);
    },
  );

  it('resume at their offset, and may learn their length last', async () => {
    const assembly = await announce(server.url, KEEP);
    const url = await locationOf(createUpload(assembly, null));
    await patch(url, 0, 'abc');
    expect((await patch(url, 1, 'x')).status).toBe(409);
    expect((await client.status(assembly.assembly_id)).tus_uploads).toMatchObject([
      { offset: 3, finished: false, upload_url: url },
    ]);
    await patch(url, 3, 'def', { 'X-HTTP-Method-Override': 'PATCH' }, 'POST');
    expect((await patch(url, 6, '', { 'Upload-Length': '6' })).status).toBe(204);
    expect(await contentOf((await client.ended(assembly.assembly_id)).results.kept[0])).toBe(
      'abcdef',
    );
  });

  it('take over from a request whose connection hangs, keeping its bytes', async () => {
    const assembly = await announce(server.url, KEEP);
    const url = await locationOf(createUpload(assembly, 6));
    const body = new PassThrough();
    body.write('abc');
    const hanging = patch(url, 0, body).catch(() => {});
    await eventually(async () =>
      expect((await client.status(assembly.assembly_id)).tus_uploads[0].offset).toBe(3),
    );
    expect(await offsetOf(url)).toBe(3);
    await patch(url, 3, 'def');
    expect(await contentOf((await client.ended(assembly.assembly_id)).results.kept[0])).toBe(
      'abcdef',
    );
    body.end();
    await hanging;
  });

  it('can be terminated, and sent anew', async () => {
    const assembly = await announce(server.url, KEEP);
    const url = await locationOf(createUpload(assembly, 9));
    await patch(url, 0, 'abc');
    expect((await tus('DELETE', url)).status).toBe(204);
    expect([
      (await tus('HEAD', url)).status,
      storedFiles(server.dataDir, assembly.assembly_id),
    ]).toEqual([404, []]);
    await uploadText(assembly, 'again');
    expect((await client.ended(assembly.assembly_id)).uploads).toMatchObject([{ size: 5 }]);
  });

  it.each([[5], [null]])(
    'fail their assembly when one of length %s is over max_size',
    async (size) => {
      const assembly = await announce(server.url, {
        ...KEEP,
        auth: { key: 'test-key', max_size: 4 },
      });
      const created = await createUpload(assembly, size);
      const refusal = size ? created : await patch(created.headers.get('location'), 0, 'abcde');
      expect(refusal.status).toBe(413);
      expect((await client.ended(assembly.assembly_id)).error).toBe('MAX_SIZE_EXCEEDED');
    },
  );

  it('need an assembly', async () => {
    const { tus_url } = await announce(server.url, KEEP);
    expect((await createUpload({ tus_url, assembly_url: 'none' }, 1)).status).toBe(400);
    expect(
      (await createUpload({ tus_url, assembly_url: `/assemblies/${'0'.repeat(32)}` }, 1)).status,
    ).toBe(404);
  });
});

describe('add_file', () => {
  const add = ({ assembly_id }, s3Url) =>
    client.call(
      'POST',
      `/assemblies/${assembly_id}/add_file?${new URLSearchParams({ s3Url, filename: 'far.txt', size: '3' })}`,
    );

  it('fetches a reserved file', async () => {
    const assembly = await announce(server.url, KEEP);
    expect(
      (await client.call('POST', `/assemblies/${assembly.assembly_id}/reserve_file?size=3`)).ok,
    ).toBe('ASSEMBLY_FILE_RESERVED');
    expect(
      (await add(assembly, await serveHttp((_request, response) => response.end('far')))).ok,
    ).toBe('ASSEMBLY_FILE_ACCEPTED');
    const [file] = (await client.ended(assembly.assembly_id)).results.kept;
    expect([file.name, await contentOf(file)]).toEqual(['far.txt', 'far']);
  });

  it('fails the assembly when the file cannot be had', async () => {
    const assembly = await announce(server.url, KEEP);
    await add(assembly, await serveHttp((_request, response) => response.writeHead(404).end()));
    expect(await client.ended(assembly.assembly_id)).toMatchObject({
      error: 'IMPORT_FILE_ERROR',
      message: expect.stringContaining('HTTP 404'),
    });
  });
});

describe('live updates', () => {
  const FILE = ['assembly_upload_finished', 'assembly_result_finished'];
  const ALL = [
    ...FILE,
    ...FILE,
    'assembly_uploading_finished',
    'assembly_upload_meta_data_extracted',
    'assembly_finished',
  ].sort();

  it('reach a listener that is there all along, one that reconnects and one that is late', async () => {
    const assembly = await announce(server.url, KEEP, 2);
    const url = `${assembly.websocket_url}?assembly=${assembly.assembly_id}`;
    expect(assembly.update_stream_url).toBe(url);
    const [steady, flaky] = [await listen(url), await listen(url)];
    await uploadText(assembly, 'one', { filename: 'one.txt' });
    await eventually(() => expect(withoutProgress(flaky.updates)).toEqual(FILE));
    flaky.leave();
    await uploadText(assembly, 'two', { filename: 'two.txt' });

    const updates = await steady.done;
    const resumed = [
      ...(await flaky.done),
      ...(await (await listen(url, flaky.updates.at(-1).id)).done),
    ];
    for (const seen of [updates, resumed, await (await listen(url)).done]) {
      expect([withoutProgress(seen).sort(), seen.at(-1).name]).toEqual([ALL, 'assembly_finished']);
    }
    const dataOf = (name) =>
      updates.filter((update) => update.name === name).map(({ data }) => data);
    const { uploads, results } = await client.status(assembly.assembly_id);
    expect(dataOf('assembly_upload_finished')).toEqual(uploads);
    expect(dataOf('assembly_result_finished')).toEqual(results.kept.map((file) => ['kept', file]));
    expect(dataOf('assembly_upload_progress').at(-1).bytes_received).toBe(
      assembly.bytes_received + 6,
    );
    expect(dataOf('assembly_execution_progress').at(-1)).toEqual({
      progress_combined: 100,
      progress_per_original_file: uploads.map(({ id }) => ({ original_id: id, progress: 100 })),
    });
    expect((await listen(url, updates.at(-1).id)).response.status).toBe(204);
  });

  it('end with an error when the assembly is cancelled', async () => {
    const assembly = await announce(server.url, KEEP);
    const { done } = await listen(assembly.update_stream_url);
    await client.call('DELETE', `/assemblies/${assembly.assembly_id}`);
    expect((await done).at(-1)).toMatchObject({
      name: 'assembly_error',
      data: { error: 'ASSEMBLY_CANCELED' },
    });
  });
});

it('loses no upload to a crash just after its last byte, although the client never asks again', async () => {
  const assembly = await announce(server.url, KEEP);
  // Storage gathers 64 KiB before it first writes, so only the last byte sets that off.
  const content = Buffer.alloc(64 * 1024 + 1, 'x');
  const url = await locationOf(createUpload(assembly, content.length));
  // The body stays open, so the server has stored every byte but has not handed the file over.
  const body = new PassThrough();
  body.write(content);
  const hanging = patch(url, 0, body).catch(() => {});
  await eventually(() =>
    expect(readFileSync(storedFiles(server.dataDir, assembly.assembly_id)[0])).toHaveLength(
      content.length,
    ),
  );
  expect((await client.status(assembly.assembly_id)).finished_tus_uploads).toBe(0);
  await server.program.stop('SIGKILL');
  await hanging;

  const short = { MILLRACE_ACK_WAIT_SECONDS: 4, MILLRACE_UPLOAD_TIMEOUT_SECONDS: 4 };
  await serve(server.dataDir, { ...VARIABLES, ...short });
  expect(await client.ended(assembly.assembly_id)).toMatchObject({
    ok: 'ASSEMBLY_COMPLETED',
    results: { kept: [{ size: content.length }] },
  });
});

it('ends an assembly whose announced file never comes, and its unfinished upload expires', async () => {
  const assembly = await announce(server.url, KEEP, 2);
  await uploadText(assembly, 'only');
  const created = await createUpload(assembly, 9);
  expect(created.headers.get('upload-expires')).toMatch(/GMT$/);
  const status = await client.ended(assembly.assembly_id);
  expect([status.error, namesOf(status.uploads)]).toEqual(['ASSEMBLY_EXPIRED', ['a.txt']]);
  expect((await tus('HEAD', created.headers.get('location'))).status).toBe(410);
});
