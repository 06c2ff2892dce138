import { execFile } from 'node:child_process';
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cleanEnvironment, eventually, REPOSITORY, sharedServer, tempDir } from '@millrace/testing';
import sharp from 'sharp';
import { Transloadit } from 'transloadit';
import { manage } from './support/cdn.ts';
import { Client, download, example, namesOf } from './support/client.ts';
import { startReceiver } from './support/receiver.ts';

const PHOTO = example('media/landscape.jpg');
const steps = () => ({
  small: { robot: '/file/preview', use: ':original', width: 60, height: 40 },
});
const called = new Set();
let server, keys, sdk;

beforeAll(async () => {
  server = await sharedServer();
  const own = { workspace: 'official-clients' };
  const { auth_key } = await manage(new Client(server.url), 'POST', '/auth_keys', own);
  keys = { authKey: auth_key.key, authSecret: auth_key.secret };
  const client = new Transloadit({ ...keys, endpoint: server.url, validateResponses: true });
  sdk = new Proxy(client, { get: (target, name) => (called.add(name), target[name].bind(target)) });
});

const run = (options) => sdk.createAssembly({ waitForCompletion: true, ...options });
const sizeOf = async (file) =>
  sharp(await download(file))
    .metadata()
    .then(({ width, height }) => [width, height]);

describe('transloadit 4', () => {
  it('uploads files, buffers and streams', async () => {
    const uploads = {
      buffer: readFileSync(PHOTO),
      stream: createReadStream(example('media/clip.mp4')),
      text: 'words',
    };
    const status = await run({
      params: { steps: steps(), fields: { a: 1 } },
      files: { file: PHOTO, page: example('media/letter.pdf') },
      uploads,
    });
    expect(status).toMatchObject({ ok: 'ASSEMBLY_COMPLETED', fields: { a: 1 } });
    expect(Object.fromEntries(status.uploads.map(({ field, mime }) => [field, mime]))).toEqual({
      file: 'image/jpeg',
      page: 'application/pdf',
      buffer: 'image/jpeg',
      stream: 'video/mp4',
      text: 'text/plain',
    });
    expect(await Promise.all(status.results.small.map(sizeOf))).toEqual(Array(5).fill([60, 40]));
    expect(sdk.getLastUsedAssemblyUrl()).toBe(status.assembly_ssl_url);
  });

  it('resumes an upload that it has left', async () => {
    const files = { file: PHOTO };
    const { assembly_ssl_url: assemblyUrl, upload_urls } = await sdk.createAssembly({
      params: { steps: steps() },
      files,
      uploadBehavior: 'none',
    });
    const status = await sdk.resumeAssemblyUploads({
      assemblyUrl,
      files,
      chunkSize: 10_000,
      waitForCompletion: true,
    });
    expect(status.uploads).toMatchObject([{ tus_upload_url: upload_urls.file }]);
  });

  it('cancels, and reports refusals and failures by their codes', async () => {
    const { assembly_id: id } = await sdk.createAssembly({
      params: { steps: steps() },
      expectedUploads: 1,
    });
    expect((await sdk.cancelAssembly(id)).ok).toBe('ASSEMBLY_CANCELED');
    await expect(run({ params: { steps: { a: { robot: '/no/such' } } } })).rejects.toMatchObject({
      code: 'ASSEMBLY_STEP_UNKNOWN_ROBOT',
    });
    const gate = { robot: '/file/filter', accepts: '${false}', error_on_decline: true };
    await expect(
      run({ params: { steps: { gate } }, files: { file: PHOTO } }),
    ).rejects.toMatchObject({ code: 'FILE_FILTER_DECLINED_FILE' });
  });

  it('manages templates, and runs and replays them', async () => {
    const receiver = await startReceiver();
    const template = { steps: steps(), notify_url: receiver.url };
    const { id, ...created } = await sdk.createTemplate({
      name: 'thumbs',
      template,
      require_signature_auth: 1,
    });
    expect(created).toMatchObject({
      ok: 'TEMPLATE_CREATED',
      name: 'thumbs',
      content: template,
      require_signature_auth: 1,
    });
    expect(
      (await sdk.lintAssemblyInstructions({ templateId: id, assemblyInstructions: {} })).success,
    ).toBe(true);

    const first = await run({
      params: { template_id: id, steps: { small: { width: 30 } } },
      files: { file: PHOTO },
    });
    expect([first.template_name, await sizeOf(first.results.small[0])]).toEqual([
      'thumbs',
      [30, 40],
    ]);
    await sdk.editTemplate(id, {
      template: { ...template, steps: { small: { ...steps().small, height: 20 } } },
    });
    expect(await sdk.getTemplate(id)).toMatchObject({
      name: 'thumbs',
      require_signature_auth: 1,
      content: { steps: { small: { height: 20 } } },
    });

    for (const [params, size] of [
      [{}, [30, 40]],
      [{ reparse_template: 1 }, [30, 20]],
      [{ steps: { small: { width: 10 } } }, [10, 40]],
    ]) {
      const { assembly_id: replayId } = await sdk.replayAssembly(first.assembly_id, params);
      const replay = await sdk.awaitAssemblyCompletion(replayId, { interval: 50 });
      expect([replay.parent_id, await sizeOf(replay.results.small[0])]).toEqual([
        first.assembly_id,
        size,
      ]);
    }
    await eventually(() => expect(receiver.received).toHaveLength(4));
    expect(
      await sdk.replayAssemblyNotification(first.assembly_id, {
        notify_url: `${receiver.url}/again`,
      }),
    ).toMatchObject({ success: true });
    expect(receiver.received[4]).toMatchObject({
      path: '/again',
      status: { assembly_id: first.assembly_id },
    });
    expect(await sdk.getAssembly(first.assembly_id)).toMatchObject({
      notify_status: 'successful',
      notify_url: receiver.url,
    });

    for (const name of ['b-2', 'c-3']) await sdk.createTemplate({ name, template });
    const page = await sdk.listTemplates({ sort: 'name', order: 'asc', pagesize: 2, page: 2 });
    expect(page).toMatchObject({ count: 3, items: [{ id, last_used: expect.any(String) }] });
    expect((await sdk.listTemplates({ keywords: ['B-2'] })).count).toBe(1);
    expect((await sdk.deleteTemplate(id)).ok).toBe('TEMPLATE_DELETED');
    expect(namesOf(await sdk.streamTemplates({ pagesize: 1 }).toArray())).toEqual(['b-2', 'c-3']);
    await expect(sdk.getTemplate(id)).rejects.toMatchObject({ code: 'TEMPLATE_NOT_FOUND' });
  });

  it('manages template credentials', async () => {
    const given = { name: 'origin', type: 'http', content: { headers: 'A: b' } };
    const { id } = (await sdk.createTemplateCredential({ ...given })).credential;
    expect((await sdk.editTemplateCredential(id, { ...given, name: 'renamed' })).ok).toBe(
      'TEMPLATE_CREDENTIALS_UPDATED',
    );
    expect((await sdk.getTemplateCredential(id)).credential).toMatchObject({
      ...given,
      name: 'renamed',
    });
    expect(namesOf((await sdk.listTemplateCredentials()).credentials)).toEqual(['renamed']);
    expect(namesOf(await sdk.streamTemplateCredentials({}).toArray())).toEqual(['renamed']);
    expect((await sdk.deleteTemplateCredential(id)).ok).toBe('TEMPLATE_CREDENTIALS_DELETED');
    await expect(sdk.getTemplateCredential(id)).rejects.toMatchObject({
      code: 'TEMPLATE_CREDENTIALS_NOT_READ',
    });
  });

  it('lists the assemblies of the tests above, and reads the bill for them', async () => {
    const countOf = async (params) => (await sdk.listAssemblies(params)).count;
    await eventually(async () => expect(await countOf({ type: 'completed' })).toBe(6));
    const all = await sdk.streamAssemblies({ pagesize: 3 }).toArray();
    expect(all).toHaveLength(8);
    expect(all.map(({ created }) => created)).toEqual(
      all
        .map(({ created }) => created)
        .sort()
        .reverse(),
    );
    expect(
      await Promise.all(
        [{ type: 'failed' }, { type: 'canceled' }, { keywords: ['letter.pdf'] }].map(countOf),
      ),
    ).toEqual([1, 1, 1]);
    expect(await countOf({ todate: '2020-01-01 00:00:00' })).toBe(0);
    expect(await countOf({ fromdate: all[2].created })).toBe(3);

    const month = all[0].created.slice(0, 7);
    const ofMonth = all.filter(({ created }) => created.startsWith(month));
    const usage = {
      assemblies: ofMonth.length,
      bytes_usage: ofMonth.reduce((sum, item) => sum + item.bytes_usage, 0),
    };
    for (const bill of [await sdk.getBill(month), await sdk.getBill(month)])
      expect(bill).toMatchObject({ ok: 'BILL_FOUND', total: 0, usage });
  });

  it('works with a bearer token, within its scope', async () => {
    const clientWith = async (options) =>
      new Transloadit({
        authToken: (await sdk.mintBearerToken(options)).access_token,
        endpoint: server.url,
        validateResponses: true,
      });
    const status = await (
      await clientWith({})
    ).createAssembly({
      params: { steps: steps() },
      files: { file: PHOTO },
      waitForCompletion: true,
    });
    expect(status.results.small).toHaveLength(1);
    const reader = await clientWith({ scope: ['templates:read'] });
    expect((await reader.listTemplates()).count).toBe(2);
    await expect(reader.listAssemblies()).rejects.toMatchObject({
      code: 'INSUFFICIENT_AUTH_SCOPE',
    });
  });

  it('has been driven through every method that calls the API', () => {
    const offline = [
      'constructor',
      'setDefaultTimeout',
      'maybeThrowInconsistentResponseError',
      'calcSignature',
      'getSignedSmartCDNUrl',
    ];
    const methods = Object.getOwnPropertyNames(Transloadit.prototype).filter(
      (name) => !name.startsWith('_'),
    );
    expect(methods.filter((name) => !called.has(name) && !offline.includes(name))).toEqual([]);
  });
});

it('transloadit 3 creates and awaits an assembly, by tus and by form', async () => {
  const Transloadit3 = createRequire(import.meta.url)('transloadit3');
  const old = new Transloadit3({ ...keys, endpoint: server.url });
  for (const input of [{ files: { file: PHOTO } }, { uploads: { file: readFileSync(PHOTO) } }]) {
    const status = await old.createAssembly({
      params: { steps: steps() },
      waitForCompletion: true,
      ...input,
    });
    expect([status.uploads[0].is_tus_file, await sizeOf(status.results.small[0])]).toEqual([
      'files' in input,
      [60, 40],
    ]);
  }
});

it("the package's CLI runs an assembly", async () => {
  const cwd = tempDir();
  writeFileSync(join(cwd, 'steps.json'), JSON.stringify(steps()));
  const env = cleanEnvironment({
    HOME: cwd,
    TRANSLOADIT_KEY: keys.authKey,
    TRANSLOADIT_SECRET: keys.authSecret,
    TRANSLOADIT_ENDPOINT: server.url,
  });
  const args = [
    'assemblies',
    'create',
    '--endpoint',
    server.url,
    '--steps',
    'steps.json',
    '-i',
    PHOTO,
    '-o',
    'out.png',
  ];
  await promisify(execFile)(
    process.execPath,
    [join(REPOSITORY, 'node_modules/transloadit/dist/cli.js'), ...args],
    { cwd, env },
  );
  expect(await sharp(join(cwd, 'out.png')).metadata()).toMatchObject({ width: 60, height: 40 });
});
