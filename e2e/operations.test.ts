import { existsSync, mkdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import {
  eventually,
  Program,
  serveHttp,
  serverVariables,
  startServer,
  tempDir,
} from '@millrace/testing';
import { Client, formOf, signed, storedFiles, textFile } from './support/client.ts';
import { announce, createUpload } from './support/tus.ts';

const HASH = { hashed: { robot: '/file/hash' } };
let programs = [];

afterEach(async () => {
  for (const program of programs.reverse()) await program.stop();
  programs = [];
});

/** The api with these services. Any other runs in a process of its own. */
async function serve(variables, services) {
  const { program, url, dataDir } = await startServer(tempDir(), variables, ['api', ...services]);
  programs.push(program);
  const natsUrl = readFileSync(`${dataDir}/nats/url`, 'utf8');
  const startAlone = (service) => {
    const all = { ...serverVariables(dataDir), ...variables, MILLRACE_NATS_URL: natsUrl };
    programs.push(new Program(process.execPath, [`apps/${service}/dist/main.js`], all));
    return programs.at(-1);
  };
  return { client: new Client(url), dataDir, startAlone };
}

it('turns away work for a full queue, takes other work, and finishes all that it accepted', async () => {
  const { client, startAlone } = await serve({ MILLRACE_MAX_BACKLOG: 20 }, ['planner', 'transfer']);
  const accepted = [];
  const refusal = await eventually(async () => {
    const body = formOf({ steps: HASH }, [textFile('a.txt')]);
    const response = await fetch(`${client.url}/assemblies`, { method: 'POST', body });
    const reply = await response.json();
    if (response.ok) accepted.push(reply.assembly_id);
    expect(reply.message).toContain(
      'The filter.live queue holds 20 jobs or more (MILLRACE_MAX_BACKLOG)',
    );
    return [response.status, response.headers.get('retry-after'), reply.error];
  });
  expect(refusal).toEqual([503, '10', 'CANNOT_ACCEPT_NEW_ASSEMBLIES']);
  const other = { ':original': { robot: '/upload/handle' } };
  await eventually(async () =>
    expect((await client.run(other, [textFile('b')])).ok).toBe('ASSEMBLY_COMPLETED'),
  );

  startAlone('filter');
  for (const id of accepted) expect((await client.ended(id)).ok).toBe('ASSEMBLY_COMPLETED');
  await eventually(async () =>
    expect((await client.run(HASH, [textFile('c')])).ok).toBe('ASSEMBLY_COMPLETED'),
  );
});

it('sweeps up assemblies that no planner ends, and scratch folders that no job owns', async () => {
  const variables = { MILLRACE_SWEEP_SECONDS: 1, MILLRACE_ASSEMBLY_TIMEOUT_SECONDS: 1 };
  const { client, dataDir, startAlone } = await serve(variables, []);
  const planner = startAlone('planner');
  const waiting = await announce(client.url, { steps: HASH });
  const stuck = await announce(client.url, { steps: HASH });
  const listing = `/assemblies?${new URLSearchParams(signed())}`;
  await eventually(async () => expect((await client.call('GET', listing)).count).toBe(2));
  await planner.stop();

  expect((await createUpload(stuck, 0)).status).toBe(201);
  expect(await client.ended(stuck.assembly_id)).toMatchObject({
    error: 'ASSEMBLY_EXPIRED',
    message: 'The assembly was still open long after its deadline.',
  });
  expect((await client.status(waiting.assembly_id)).ok).toBe('ASSEMBLY_UPLOADING');

  const [recent, old] = ['job-recent', 'job-old'].map((name) => join(dataDir, 'scratch', name));
  for (const folder of [recent, old]) mkdirSync(folder, { recursive: true });
  utimesSync(old, 0, 0);
  await eventually(() => expect([existsSync(old), existsSync(recent)]).toEqual([false, true]));
});

it('says that the disk is full to an upload, a resumable upload and a job, and keeps no part of them', async () => {
  const variables = {
    MILLRACE_DISK_RESERVE_BYTES: Number.MAX_SAFE_INTEGER,
    MILLRACE_JOB_ATTEMPTS: 1,
    MILLRACE_OUTBOUND_ALLOW: '127.0.0.1',
  };
  const { client, dataDir } = await serve(variables, ['planner', 'transfer']);
  const full = expect.stringContaining("The server's disk is full");
  for (const size of [10, 3_000_000]) {
    const reply = await client.start(HASH, [textFile('a', Buffer.alloc(size))]);
    expect(reply).toMatchObject({ http: 503, message: full });
  }
  const url = await serveHttp((_, response) => response.end('text'));
  expect(await client.run({ imported: { robot: '/http/import', url } })).toMatchObject({
    reason: full,
  });
  expect(storedFiles(dataDir)).toEqual([]);
  const creation = await createUpload(await announce(client.url, { steps: HASH }), 10);
  expect([creation.status, await creation.text()]).toEqual([503, full]);
});
