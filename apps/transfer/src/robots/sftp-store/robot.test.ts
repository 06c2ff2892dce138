import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, watch } from 'node:fs';
import { join } from 'node:path';
import { sftpStore } from '@millrace/assembly';
import { newPrivateKey, runRobot, startSftp } from '@millrace/testing';
import robot from './robot.ts';

const NOTE = { name: 'my note.txt', content: 'Hello' };
const LARGE = { name: 'large.bin', content: randomBytes(6 << 20) };
let server;

beforeAll(async () => (server = await startSftp()));
afterAll(() => server.stop());

async function store(params, call = {}, { address, privateKey } = server) {
  const credentials = { ...address, private_key: privateKey };
  const usual = { files: [NOTE], credentials, outboundAllow: ['127.0.0.1'] };
  return (await runRobot(sftpStore, robot, { ...usual, params, ...call })).files[0];
}
const failure = (...args) => store(...args).catch((error) => error);
const stored = (path) => readFileSync(join(server.root, path));

/** Makes a folder, and calls `act` as soon as an upload into it has begun. */
function onceWrittenTo(name, act) {
  const folder = join(server.root, name);
  mkdirSync(folder);
  const watcher = watch(folder, () => {
    watcher.close();
    act();
  });
  return folder;
}

it('stores under a unique prefix, making its folders, and reports where', async () => {
  const { url, ssl_url } = await store({});
  const [, path] = /^http:\/\/127\.0\.0\.1\/(\w\w\/\w+\/my-note\.txt)$/.exec(url);
  expect([String(stored(path)), ssl_url]).toEqual(['Hello', `https://127.0.0.1/${path}`]);
});

it('logs in with a password, and takes a path, a mode and a URL template', async () => {
  const params = {
    path: 'a/${file.name}',
    file_chmod: 640,
    url_template: 'http://cdn.example/{PATH}',
    ssl_url_template: 'https://safe.example/{PATH}',
  };
  const { url, ssl_url } = await store(params, {
    credentials: { ...server.address, password: server.password },
  });
  expect(url).toBe('http://cdn.example/a/my%20note.txt');
  expect(ssl_url).toBe('https://safe.example/a/my%20note.txt');
  expect(statSync(join(server.root, 'a/my note.txt')).mode & 0o777).toBe(0o640);
});

it('replaces a file, whether large or empty, and leaves nothing else', async () => {
  const path = join(server.root, 'b/file');
  for (const file of [LARGE, { name: 'empty', content: Buffer.alloc(0) }]) {
    await store({ path }, { files: [file] });
    expect(stored('b/file').equals(file.content)).toBe(true);
  }
  expect(readdirSync(join(server.root, 'b'))).toEqual(['file']);
});

it('lets several jobs make the same folders at once', async () => {
  await Promise.all(['1', '2', '3'].map((name) => store({ path: `c/d/e/${name}` })));
  expect(readdirSync(join(server.root, 'c/d/e'))).toEqual(['1', '2', '3']);
});

it('accepts a host key that is pinned whole or by its fingerprint', async () => {
  const listing = String(execFileSync('ssh-keygen', ['-l', '-f', '-'], { input: server.hostKey }));
  for (const [index, pin] of [`example ${server.hostKey}`, listing.split(' ')[1]].entries()) {
    await store({ host_key: pin, path: `pinned-${index}` });
    expect(String(stored(`pinned-${index}`))).toBe('Hello');
  }
});

it.each([
  ['another host key', { host_key: 'SHA256:other' }, {}, /SHA256:.{43}, is not in host_key/],
  ['a key that the server lacks', { private_key: newPrivateKey() }, {}, /refused the login/],
  ['what is no key', { private_key: 'nonsense' }, {}, /private_key is not/],
  ['a login without a secret', { private_key: '' }, {}, /^private_key or password: /],
  ['a path that climbs', { path: '../x' }, {}, /"\.\."/],
  ['a private address', {}, { outboundAllow: [] }, /MILLRACE_OUTBOUND_ALLOW/],
])('fails at once on %s', async (_, params, call, message) => {
  expect(await failure(params, call)).toMatchObject({
    name: 'AssemblyError',
    message: expect.stringMatching(message),
  });
});

it('fails at once on a server that is read-only', async () => {
  const readOnly = await startSftp(['-R']);
  const error = await failure({}, {}, readOnly);
  readOnly.stop();
  expect(error).toMatchObject({
    code: 'INTERNAL_COMMAND_ERROR',
    message: '"my note.txt" could not be stored: the server denied permission.',
  });
});

it('leaves nothing behind when it is cancelled', async () => {
  const cancel = new AbortController();
  const folder = onceWrittenTo('cancelled', () => cancel.abort(new Error('Cancelled.')));
  const error = await failure({ path: 'cancelled/x' }, { files: [LARGE], signal: cancel.signal });
  expect([error.message, readdirSync(folder)]).toEqual(['Cancelled.', []]);
});

it('leaves a lost connection to the retry of the job, with no half file under the name', async () => {
  const folder = onceWrittenTo('lost', () => server.dropConnections());
  expect((await failure({ path: 'lost/x' }, { files: [LARGE] })).name).toBe('Error');
  expect(readdirSync(folder)).not.toContain('x');
});
