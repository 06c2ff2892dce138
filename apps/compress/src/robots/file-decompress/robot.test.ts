import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { fileDecompress } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { PYTHON, runRobot, tempDir } from '@millrace/testing';
import { compress, unpack } from '../../../test/archives.ts';
import robot from './robot.ts';

const TREE = {
  'top.txt': 'top',
  'empty.txt': '',
  'docs/naïve 日本.csv': 'a,b\n1,2\n',
  [`docs/${'long'.repeat(25)}/numbers.txt`]: Array.from({ length: 90_000 }, (_, n) => n).join(' '),
};
const TREE_BYTES = Object.values(TREE).join('').length;
const MIMES = {
  zip: 'application/zip',
  tar: 'application/x-tar',
  gz: 'application/gzip',
  '7z': 'application/x-7z-compressed',
};

/** Runs a script in a folder that holds `TREE`. It writes the archive to `$OUT`. */
function archive(name, script) {
  const cwd = tempDir();
  for (const [path, content] of Object.entries(TREE)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), content);
  }
  const OUT = join(tempDir(), name);
  execFileSync('sh', ['-ec', script], { cwd, env: { ...process.env, OUT, LC_ALL: 'C.UTF-8' } });
  return { name, mime: MIMES[name.split('.').at(-1)], content: readFileSync(OUT) };
}

const python = (code) =>
  `${PYTHON} - <<'END'\nimport os, tarfile, zipfile\nout = os.environ['OUT']\n${code}\nEND`;
const zipWith = (path) =>
  archive('a.zip', python(`with zipfile.ZipFile(out, 'w') as z: z.writestr(r'${path}', 'x')`));

function decompress(file, params = {}, limits = {}) {
  return runRobot(fileDecompress, robot, { files: [file], params, limits });
}

function treeOf({ files }) {
  return Object.fromEntries(
    files.map(({ meta, name, path }) => [
      posix.join(meta.archive_directory, name),
      readFileSync(path, 'utf8'),
    ]),
  );
}

function refusal(pattern) {
  return { code: 'INVALID_INPUT_ERROR', message: expect.stringMatching(pattern) };
}

const zipped = archive('a.zip', 'zip -qr $OUT .');
const tarred = archive('a.tar', 'tar -cf $OUT .');
const gzipped = archive('a.tar.gz', 'tar -czf $OUT .');

test.each([
  ['a.zip', 'zip -qr $OUT .'],
  ['a.zip', 'zip -qr0 -fz $OUT .'],
  ['a.zip', 'zip -qr - . | cat > $OUT'],
  ['a.zip', '7zz a -mm=Deflate64 $OUT .'],
  ['a.zip', `${PYTHON} -m zipfile -c $OUT *`],
  ['a.tar', 'tar -cf $OUT .'],
  ['a.tar', 'tar --format=ustar -cf $OUT *.txt docs/n* docs/l*/*'],
  ['a.tar', '7zz a $OUT .'],
  ['a.tar.gz', 'tar --format=pax -czf $OUT .'],
  ['a.tar.gz', `${PYTHON} -m tarfile -c $OUT *`],
  ['unsaid.gz', 'tar -czf $OUT .'],
])('%s from `%s` gives its files', async (name, script) => {
  const result = await decompress(archive(name, script));
  expect(treeOf(result)).toEqual(TREE);
  expect(result.warnings).toEqual([]);
});

test('files get their own type, and pack again into the same folders', async () => {
  const { files } = await decompress(zipped);
  expect(files.find(({ ext }) => ext === 'csv')).toMatchObject({
    mime: 'text/csv',
    original_name: 'a.zip',
    meta: { archive_directory: 'docs', relative_path: 'docs' },
  });
  const inputs = files.map(({ name, path, meta }) => ({ name, path, meta }));
  const packed = await compress({ format: 'zip', file_layout: 'relative-path' }, inputs);
  expect(Object.keys(unpack('unzip', packed.path)).sort()).toEqual(Object.keys(TREE).sort());
});

test('a gzip of one file gives that file', async () => {
  const file = { name: 'log.txt.gz', mime: MIMES.gz, content: gzipSync('one line') };
  expect(treeOf(await decompress(file))).toEqual({ 'log.txt': 'one line' });
});

test.each([
  ['zip -qr -P pässword $OUT .', 'pässword'],
  ['7zz a -mem=AES256 -psecret $OUT .', 'secret'],
  ['7zz a -mem=AES128 -psecret $OUT .', 'secret'],
])('`%s` takes its password', async (script, password) => {
  const file = archive('a.zip', script);
  expect(treeOf(await decompress(file, { password }))).toEqual(TREE);
  await expect(decompress(file)).rejects.toMatchObject(refusal(/"a.zip".*no "password"/));
  await expect(decompress(file, { password: 'other' })).rejects.toMatchObject(
    refusal(/the password is wrong/),
  );
});

test.each([
  ['a.zip', 'shift_jis', '資料/表.txt', 'LC_ALL=C zip -qr $OUT .'],
  ['a.zip', 'gbk', '文件夹/中文.txt', 'LC_ALL=C zip -qr $OUT .'],
  ['a.zip', 'cp437', 'Köln/Größe.txt', 'LC_ALL=C zip -qr $OUT .'],
  ['a.tar', 'latin1', 'menu/café.txt', 'tar -cf $OUT .'],
])('%s with names in %s', async (name, encoding, path, pack) => {
  const rename = python(`os.renames('top.txt', '${path}'.encode('${encoding}'))`);
  expect(treeOf(await decompress(archive(name, `${rename}\n${pack}`)))[path]).toBe('top');
});

test.each([
  ['../a', () => zipWith('../a')],
  ['a/../../b', () => zipWith('a/../../b')],
  ['..\\a', () => zipWith('..\\a')],
  ['C:\\a', () => zipWith('C:\\a')],
  ['an absolute path', () => archive('a.tar', 'tar -cPf $OUT $PWD/top.txt')],
  ['a link in a zip', () => archive('a.zip', 'ln -s ../../x docs/link; zip -qry $OUT .')],
  ['a link in a tar', () => archive('a.tar', 'ln -s /x link; tar -cf $OUT .')],
])('%s leaves the archive and fails it', async (_, make) => {
  await expect(decompress(make())).rejects.toMatchObject(refusal(/leaves the archive/));
});

test('hard links are copies, and other links and devices are left out with a warning', async () => {
  const links = 'ln top.txt b; ln top.txt docs/c; ln -s ../top.txt docs/link; mkfifo pipe';
  const result = await decompress(archive('a.tar.gz', `${links}; tar -czf $OUT .`));
  expect(treeOf(result)).toEqual({ ...TREE, b: 'top', 'docs/c': 'top' });
  expect(result.warnings).toMatchObject([{ message: expect.stringContaining('2 in all') }]);
});

describe.each([zipped, tarred, gzipped])('$name', (file) => {
  test('may reach the limits and not pass them', async () => {
    const limits = { maxExpandedBytes: TREE_BYTES, maxArchiveEntries: 7 };
    expect(treeOf(await decompress(file, {}, limits))).toEqual(TREE);
    await expect(decompress(file, {}, { maxExpandedBytes: TREE_BYTES - 1 })).rejects.toMatchObject(
      refusal(/MILLRACE_MAX_EXPANDED_BYTES/),
    );
    await expect(decompress(file, {}, { maxArchiveEntries: 3 })).rejects.toMatchObject(
      refusal(/MILLRACE_MAX_ARCHIVE_ENTRIES/),
    );
  });

  test('is damaged when it is cut short', async () => {
    const content = file.content.subarray(0, file.content.length >> 1);
    await expect(decompress({ ...file, content })).rejects.toMatchObject(refusal(/is damaged/));
  });

  test("is not blamed for the storage's fault", async () => {
    const fault = new Error('the disk is gone');
    const fail = () => Promise.reject(fault);
    const input = { ...file, size: 9999, bytes: fail, stream: () => Readable.from([fail()]) };
    const { limits } = new Settings({});
    const run = { file: input, params: {}, limits, signal: new AbortController().signal };
    await expect(Readable.from(await robot(run)).toArray()).rejects.toBe(fault);
  });
});

test.each([
  ['a.zip', 'zip -qr0 $OUT .'],
  ['a.tar.gz', 'tar -czf $OUT .'],
])('%s with a changed byte is damaged', async (name, script) => {
  const file = archive(name, script);
  file.content[file.content.length >> 1] ^= 1;
  await expect(decompress(file)).rejects.toMatchObject(refusal(/is damaged/));
});

test('a zip that understates a size is damaged', async () => {
  const file = archive('a.zip', 'zip -q $OUT docs/l*/*');
  file.content.writeUInt32LE(10, 22);
  file.content.writeUInt32LE(10, file.content.lastIndexOf('PK\x01\x02') + 24);
  await expect(decompress(file)).rejects.toMatchObject(refusal(/is damaged/));
});

test('padding counts against the limit', async () => {
  const content = gzipSync(Buffer.concat([tarred.content, Buffer.alloc(2_000_000)]));
  const limits = { maxExpandedBytes: TREE_BYTES, maxArchiveEntries: 7 };
  await expect(decompress({ ...gzipped, content }, {}, limits)).rejects.toMatchObject(
    refusal(/MILLRACE_MAX_EXPANDED_BYTES/),
  );
});

test.each([
  ['a.7z', '7zz a $OUT top.txt', /x-7z-compressed, and only zip, tar and gzip/],
  ['a.zip', '7zz a -mm=BZip2 $OUT docs', /compressed with bzip2/],
  ['a.tar', 'truncate -s 1M hole; tar -Scf $OUT hole', /sparse/],
])('%s from `%s` is refused by name', async (name, script, pattern) => {
  await expect(decompress(archive(name, script))).rejects.toMatchObject(refusal(pattern));
});

test('other files are passed over, unless they are named as archives', async () => {
  const text = { name: 'a.txt', mime: 'text/plain', content: 'Not found' };
  expect(await decompress(text)).toMatchObject({ files: [], warnings: [] });
  for (const name of ['a.zip', 'a.tar', 'a.tgz']) {
    await expect(decompress({ ...text, name })).rejects.toMatchObject(refusal(/is damaged/));
  }
});

test('an archive of no files is a warning', async () => {
  const file = archive('a.zip', python("zipfile.ZipFile(out, 'w').close()"));
  expect((await decompress(file)).warnings).toMatchObject([{ message: '"a.zip" holds no files.' }]);
});

test('the oldest tar format, which has no signature, is known inside a gzip', async () => {
  const file = archive('a.gz', 'tar --format=v7 -czf $OUT top.txt');
  expect(treeOf(await decompress(file))).toEqual({ 'top.txt': 'top' });
});
