import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compress, listZip, tool, unpack, unpackTo } from '../../../test/archives.ts';
import { md5, MIB, noise, prose } from '../../../test/content.ts';
import { MAX_HELD_BYTES } from './zip/body.ts';

const STORED = 0;
const DEFLATED = 8;
const DESCRIPTOR_FLAG = 8;

const small = [
  { name: 'notes.txt', content: prose(30_000) },
  { name: 'empty', content: Buffer.alloc(0) },
  { name: 'one-byte', content: Buffer.from('x') },
  { name: 'photo.jpg', content: noise(200_001) },
  { name: 'Grüße 日本語 🎉.txt', content: prose(100) },
  { name: `${'long'.repeat(60)}.txt`, content: prose(512) },
];
const mixed = [
  ...small,
  { name: 'one-block.txt', content: prose(MIB) },
  { name: 'patchy.bin', content: Buffer.concat([noise(MIB + 7), prose(MIB), noise(MIB / 2, 1)]) },
];
const large = {
  name: 'large.bin',
  content: Buffer.concat([prose(MIB), noise(MAX_HELD_BYTES - MIB + 3)]),
};
const zip = { format: 'zip', file_layout: 'simple' };
const tar = { file_layout: 'simple' };

function digestsOf(files: typeof small) {
  return Object.fromEntries(files.map(({ name, content }) => [name, md5(content)]));
}

describe('formats', () => {
  it('makes a zip that unzip, 7-Zip and Python read', async () => {
    const files = [large, ...mixed];
    const archive = await compress(zip, files);
    expect(archive).toMatchObject({ name: 'archive.zip', mime: 'application/zip', warnings: [] });
    for (const unpacker of ['unzip', '7zz', 'zipfile'] as const) {
      expect(unpack(unpacker, archive.path)).toEqual(digestsOf(files));
    }
  });

  it('makes a plain tar by default', async () => {
    const archive = await compress(tar, mixed);
    expect(archive).toMatchObject({ name: 'archive.tar', mime: 'application/x-tar', warnings: [] });
    expect(readFileSync(archive.path).toString('latin1', 257, 262)).toBe('ustar');
    expect(unpack('tar', archive.path)).toEqual(digestsOf(mixed));
    expect(unpack('7zz', archive.path)).toEqual(digestsOf(mixed));
  });

  it('gzips a tar', async () => {
    const archive = await compress({ ...tar, gzip: true }, mixed);
    expect(archive).toMatchObject({ name: 'archive.tar.gz', mime: 'application/gzip' });
    tool('gzip', '--test', archive.path);
    expect(unpack('tar', archive.path)).toEqual(digestsOf(mixed));
  });

  it.each([
    ['unzip', zip],
    ['tar', tar],
  ] as const)('gives files mode 644 and the time they were stored (%s)', async (reader, params) => {
    const before = Math.floor(Date.now() / 1000) * 1000;
    const archive = await compress(params, small);
    const after = Date.now();
    const { mode, mtimeMs } = statSync(join(unpackTo(reader, archive.path), 'notes.txt'));
    expect(mode & 0o7777).toBe(0o644);
    expect(mtimeMs).toBeGreaterThanOrEqual(before);
    expect(mtimeMs).toBeLessThanOrEqual(after);
  });

  it('warns that gzip does nothing to a zip', async () => {
    const archive = await compress({ ...zip, gzip: true }, small);
    expect(archive.warnings).toEqual([expect.stringContaining('"gzip" has no effect')]);
    expect(unpack('unzip', archive.path)).toEqual(digestsOf(small));
  });

  it.each([{ format: 'rar' }, { compression_level: 10 }, { file_layout: 'flat' }])(
    'refuses %j',
    async (params) => {
      await expect(compress(params, small)).rejects.toMatchObject({
        code: 'ROBOT_VALIDATION_BASE_ERROR',
        message: expect.stringContaining(Object.keys(params)[0]),
      });
    },
  );
});

describe('compression_level', () => {
  const text = [{ name: 'a.txt', content: prose(300_000) }];

  it.each([zip, { ...tar, gzip: true }])('shrinks more as it rises, in %j', async (params) => {
    const sizeAt = async (level?: number | string) =>
      (await compress({ ...params, compression_level: level }, text)).size;
    const [none, fastest, smallest] = [await sizeAt(0), await sizeAt(-1), await sizeAt(-9)];
    expect(none).toBeGreaterThan(300_000);
    expect(fastest).toBeLessThan(none / 2);
    expect(smallest).toBeLessThan(fastest * 0.97);
    expect(await sizeAt('-0')).toBe(none);
  });

  it('ignores the sign, and is 6 by default', async () => {
    const sizeAt = async (level?: number) =>
      (await compress({ ...zip, compression_level: level }, text)).size;
    expect(await sizeAt(1)).toBe(await sizeAt(-1));
    expect(await sizeAt()).toBe(await sizeAt(6));
    expect(await sizeAt()).not.toBe(await sizeAt(1));
  });

  it('stores at 0, with complete headers for readers that stream', async () => {
    const files = [...text, large];
    const archive = await compress({ ...zip, compression_level: 0 }, files);
    for (const { method, flags } of listZip(archive.path)) {
      expect([method, flags & DESCRIPTOR_FLAG]).toEqual([STORED, 0]);
    }
    expect(unpack('unzip', archive.path)).toEqual(digestsOf(files));
  });

  it("stores the entries that don't shrink", async () => {
    const archive = await compress(zip, [...text, { name: 'b', content: noise(2 * MIB + 1) }]);
    expect(listZip(archive.path)).toMatchObject([
      { method: DEFLATED },
      { method: STORED, packedSize: 2 * MIB + 1 },
    ]);
  });
});

describe('password', () => {
  const password = 'correct hörse';

  it('encrypts with AES-256, which only the right password opens', async () => {
    const files = [large, ...mixed];
    const { path, warnings } = await compress({ ...zip, password }, files);
    expect(warnings).toEqual([]);
    expect(tool('7zz', 'l', '-slt', path).match(/AES-256/g)).toHaveLength(files.length);
    expect(unpack('7zz', path, password)).toEqual(digestsOf(files));
    expect(() => unpack('7zz', path, 'wrong')).toThrow(/wrong password/i);
    expect(listZip(path).map(({ crc }) => crc)).toEqual(files.map(() => 0));
  });

  it('encrypts with ZipCrypto for old unzippers', async () => {
    const files = [...small, large];
    const { path } = await compress({ ...zip, password, zip_encryption: 'zipcrypto' }, files);
    expect(unpack('unzip', path, password)).toEqual(digestsOf(files));
    expect(unpack('7zz', path, password)).toEqual(digestsOf(files));
    expect(() => unpack('unzip', path, 'wrong')).toThrow();
  });

  it.each(['aes256', 'zipcrypto'])('never repeats its keystream with %s', async (cipher) => {
    const zeros = ['a', 'b'].map((name) => ({ name, content: Buffer.alloc(1000) }));
    const params = { ...zip, password, zip_encryption: cipher, compression_level: 0 };
    const bytes = readFileSync((await compress(params, zeros)).path);
    const sample = bytes.subarray(500, 532);
    expect([bytes.indexOf(sample), bytes.lastIndexOf(sample)]).toEqual([500, 500]);
  });

  it('warns of one that is too long for 7-Zip', async () => {
    const longest = 'x'.repeat(99);
    const archive = await compress({ ...zip, password: longest }, small);
    expect(archive.warnings).toEqual([]);
    expect(unpack('7zz', archive.path, longest)).toEqual(digestsOf(small));
    const { warnings } = await compress({ ...zip, password: `${longest}x` }, small);
    expect(warnings).toEqual([expect.stringContaining('7-Zip')]);
  });

  it('comes from a field', async () => {
    const { path } = await compress({ ...zip, password: '${fields.pin}' }, small, { pin: 1234 });
    expect(unpack('7zz', path, '1234')).toEqual(digestsOf(small));
    expect(() => unpack('7zz', path)).toThrow();
  });

  it.each([
    ['tar', { ...tar, password }],
    ['unzip', { ...zip, password: '' }],
  ] as const)('warns where it encrypts nothing (%s)', async (reader, params) => {
    const { path, warnings } = await compress(params, small);
    expect(warnings).toEqual([expect.stringContaining('not encrypted')]);
    expect(warnings[0]).not.toContain(password);
    expect(unpack(reader, path)).toEqual(digestsOf(small));
  });
});

it.each([
  [{ archive_name: 'holiday', format: 'zip' }, 'holiday.zip'],
  [{ archive_name: 'holiday.zip', format: 'zip' }, 'holiday.zip'],
  [{ archive_name: 'v1.2', gzip: true }, 'v1.2.tar.gz'],
  [{ archive_name: '${file.basename}' }, 'notes.tar'],
  [{ archive_name: '../a/b\n' }, 'a_b_.tar'],
  [{ archive_name: '${fields.absent}' }, 'archive.tar'],
  [{ archive_name: 'é'.repeat(200), gzip: true }, `${'é'.repeat(124)}.tar.gz`],
])('names the archive after archive_name (%#)', async (params, name) => {
  expect((await compress(params, [small[0]])).name).toBe(name);
});
