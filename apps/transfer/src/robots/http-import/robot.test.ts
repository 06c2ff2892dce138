import { readFileSync } from 'node:fs';
import { httpImport } from '@millrace/assembly';
import { REPOSITORY, runRobot, serveHttp } from '@millrace/testing';
import robot from './robot.ts';

const PHOTO = readFileSync(`${REPOSITORY}examples/media/landscape.jpg`);
const DIGITS = '0123456789';
let base;
let hits;

beforeEach(() => (hits = 0));
beforeAll(async () => {
  base = await serveHttp((request, response) => {
    hits += 1;
    const { pathname: path, searchParams: query } = new URL(request.url, base);
    if (query.has('status') && hits <= Number(query.get('times') ?? 99))
      return response.writeHead(Number(query.get('status'))).end();
    if (query.has('disposition'))
      response.setHeader('Content-Disposition', query.get('disposition'));
    if (path === '/moved') return response.writeHead(302, { Location: '/real/name.txt' }).end();
    if (path === '/echo')
      return response.end(`${request.headers['x-a']} ${request.headers['x-b']}`);
    if (path === '/broken')
      return response.writeHead(200, { 'Content-Length': 99 }).write('x', () => response.destroy());
    if (path === '/unsized') return response.write(DIGITS, () => response.end());
    const [, from, to] =
      /bytes=(\d*)-(\d*)/.exec(path === '/ranges' ? request.headers.range : '') ?? [];
    if (to === undefined) return response.end(path.endsWith('.bin') ? PHOTO : DIGITS);
    const [start, end] = from ? [Number(from), Number(to || 9)] : [10 - to, 9];
    response
      .writeHead(206, { 'Content-Range': `bytes ${start}-${end}/10` })
      .end(DIGITS.slice(start, end + 1));
  });
});

const run = async (params, outboundAllow = ['127.0.0.1']) =>
  (await runRobot(httpImport, robot, { params, files: [], outboundAllow })).files;
const textOf = async (params) => readFileSync((await run(params))[0].path, 'utf8');

it('makes each file an original, with its type, metadata and origin', async () => {
  const url = `${base}/a%20b/my%20photo.bin?token=1`;
  const [file] = await run({ url: url.replace('//', '//me:pw@') });
  expect(file).toMatchObject({
    name: 'my photo.bin',
    mime: 'image/jpeg',
    meta: { width: 1200 },
    import_url: url,
    original_path: '/a b/',
    original_id: file.id,
  });
  expect(PHOTO.equals(readFileSync(file.path))).toBe(true);
});

it.each([
  [() => ({ path: `${base}/a.txt` }), ['a.txt']],
  [() => ({ url: `${base}/a.txt|${base}/b.txt` }), ['a.txt', 'b.txt']],
  [() => ({ url: `${base}/a.txt, ${base}/b.txt`, url_delimiter: ',' }), ['a.txt', 'b.txt']],
  [() => ({ url: [`${base}/a.txt`, `${base}/b.txt`], force_name: ['x.txt'] }), ['x.txt', 'b.txt']],
  [() => ({ url: `${base}/moved` }), ['name.txt']],
  [
    () => ({
      url: `${base}/a?disposition=${encodeURIComponent('attachment; filename="../q \\"1\\".txt"')}`,
    }),
    ['q "1".txt'],
  ],
  [
    () => ({
      url: `${base}/a?disposition=${encodeURIComponent("inline; filename=x; filename*=UTF-8''%E3%83%83.txt")}`,
    }),
    ['ッ.txt'],
  ],
])('names its files (%#)', async (params, names) => {
  expect((await run(params())).map(({ name }) => name)).toEqual(names);
});

it.each([
  [['X-A: 1', 'X-B:2']],
  [[{ 'X-A': '1' }, { 'X-B': 2 }]],
  ['{"X-A":"1","X-B":"2"}'],
  ['X-A: 1\nX-B: 2'],
])('sends the headers %j', async (headers) => {
  expect(await textOf({ url: `${base}/echo`, headers })).toBe('1 2');
});

it.each([
  ['ranges', '0-2', '012'],
  ['ranges', ['-2', '1-2', '2-4'], '\x001234\x00\x00\x0089'],
  ['whole', ['1-2', '5-6'], DIGITS],
])('from /%s imports the range %j', async (path, range, content) => {
  expect(await textOf({ url: `${base}/${path}`, range })).toBe(content);
});

it('tries again after a passing fault, unless it is to fail fast', async () => {
  const url = `${base}/a?status=503&times=1`;
  await expect(run({ url, fail_fast: true })).rejects.toThrow('HTTP 503');
  hits = 0;
  expect(await textOf({ url })).toBe(DIGITS);
});

it('never keeps a download that broke off, and leaves the retry to the worker', async () => {
  await expect(run({ url: `${base}/broken` })).rejects.toMatchObject({
    name: 'Error',
    message: expect.stringContaining('broke off'),
  });
});

it.each([
  [
    '/a?status=404&token=hush',
    {},
    'HTTP_IMPORT_NOT_FOUND',
    '/a could not be imported: the server answered HTTP 404.',
  ],
  ['/a?status=403', {}, 'HTTP_IMPORT_ACCESS_DENIED', 'HTTP 403'],
  ['/a', { max_file_size: 9 }, 'HTTP_IMPORT_FAILURE', 'over 9 bytes (max_file_size)'],
  ['/unsized', { max_file_size: 9 }, 'HTTP_IMPORT_FAILURE', 'over 9 bytes'],
  ['/a|ftp://x', {}, 'HTTP_IMPORT_VALIDATION', 'url number 2: expected an http or https URL'],
  ['/a', { headers: ['hush'] }, 'HTTP_IMPORT_VALIDATION', 'headers: expected'],
])('fails on %s with %j', async (path, more, code, cause) => {
  const error = await run({ url: base + path, ...more }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code, message: expect.stringContaining(cause) });
  expect(error.message).not.toContain('hush');
  expect(hits).toBeLessThan(2);
});

it('goes through the outbound guard', async () => {
  await expect(run({ url: `${base}/a` }, [])).rejects.toThrow('MILLRACE_OUTBOUND_ALLOW');
  expect(hits).toBe(0);
});
