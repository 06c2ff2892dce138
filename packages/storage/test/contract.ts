import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';

async function* inPieces(bytes, size) {
  for (let start = 0; start < bytes.length; start += size)
    yield bytes.subarray(start, start + size);
}

async function foldersOf(storage, area) {
  const folders = [];
  for await (const folder of storage.folders(area)) folders.push(folder);
  return folders;
}

/** What every back end must do. `create` gives an empty storage. */
export function storageContract(create) {
  let storage;
  beforeEach(async () => (storage = await create()));

  it.each([0, 1, 1024 * 1024, 3_500_000])(
    'gives back %d streamed bytes in every way',
    async (size) => {
      const bytes = randomBytes(size);
      await storage.write('area/a/x', inPieces(bytes, 70_000));
      expect(await storage.size('area/a/x')).toBe(size);
      expect(bytes.equals(await storage.bytes('area/a/x'))).toBe(true);
      expect(bytes.equals(await storage.bytes('area/a/x', { start: 0, end: size - 1 }))).toBe(true);
      expect(bytes.equals(await buffer(storage.stream('area/a/x')))).toBe(true);
      const path = storage.localPath('area/a/x');
      expect(path === null || bytes.equals(await readFile(path))).toBe(true);
    },
  );

  it.each([
    [2, 4, '234'],
    [8, 100, '89'],
  ])('reads the range %d-%d', async (start, end, text) => {
    await storage.write('area/a/x', Buffer.from('0123456789'));
    expect(String(await storage.bytes('area/a/x', { start, end }))).toBe(text);
    expect(String(await buffer(storage.stream('area/a/x', { start, end })))).toBe(text);
  });

  it.each([10, 3_000_000])('keeps nothing of a write that fails after %d bytes', async (size) => {
    async function* broken() {
      yield randomBytes(size);
      throw new Error('source broke');
    }
    await expect(storage.write('area/a/x', broken())).rejects.toThrow('source broke');
    expect(await storage.size('area/a/x')).toBeNull();
  });

  it.each([10, 3_000_000])('keeps the %d bytes of an append that then fails', async (size) => {
    const bytes = randomBytes(size);
    async function* broken() {
      yield* inPieces(bytes, 70_000);
      throw new Error('source broke');
    }
    await storage.append('area/a/x', Buffer.from('<'), 0);
    await expect(storage.append('area/a/x', broken(), 1)).rejects.toThrow('source broke');
    expect(await storage.size('area/a/x')).toBe(1 + size);
    await storage.append('area/a/x', Buffer.from('>'), 1 + size);
    const whole = Buffer.concat([Buffer.from('<'), bytes, Buffer.from('>')]);
    expect(whole.equals(await storage.bytes('area/a/x'))).toBe(true);
  });

  it('reads, copies and removes a key that came in many pieces like any other', async () => {
    const text = 'abcdefghijklmnopqrstu';
    await storage.append('area/a/x', Buffer.alloc(0), 0);
    expect([await storage.size('area/a/x'), String(await storage.bytes('area/a/x'))]).toEqual([
      0,
      '',
    ]);
    for (let start = 0; start < text.length; start += 3)
      await storage.append('area/a/x', Buffer.from(text.slice(start, start + 3)), start);
    for (const [start, end] of [
      [0, 0],
      [2, 3],
      [3, 5],
      [4, 16],
      [20, 99],
      [21, 99],
    ])
      expect(String(await storage.bytes('area/a/x', { start, end }))).toBe(
        text.slice(start, end + 1),
      );
    expect(await storage.copy('area/a/x', 'area/b/x')).toBe(true);
    await storage.remove('area/a/x');
    expect(await storage.size('area/a/x')).toBeNull();
    expect(String(await buffer(storage.stream('area/b/x')))).toBe(text);
  });

  it('takes no harm from a writer that lost its turn, and appends late', async () => {
    const text = '0123456789';
    for (const [start, end] of [
      [0, 5],
      [5, 8],
      [0, 2],
      [5, 9],
      [8, 10],
    ])
      await storage.append('area/a/x', Buffer.from(text.slice(start, end)), start);
    expect(await storage.size('area/a/x')).toBe(10);
    expect(String(await storage.bytes('area/a/x'))).toBe(text);
  });

  it('makes a copy that outlives its source', async () => {
    await storage.write('area/a/x', Buffer.from('x'));
    expect(await storage.copy('area/a/x', 'area/b/x')).toBe(true);
    await storage.removeFolder('area', 'a');
    expect(String(await storage.bytes('area/b/x'))).toBe('x');
    expect(await storage.copy('area/a/x', 'area/b/y')).toBe(false);
  });

  it('fails to read a key that was removed', async () => {
    await storage.write('area/a/x', Buffer.from('x'));
    await storage.remove('area/a/x');
    await storage.remove('area/a/x');
    await expect(storage.bytes('area/a/x')).rejects.toBeDefined();
    await expect(buffer(storage.stream('area/a/x'))).rejects.toBeDefined();
  });

  it('lists and removes folders one at a time', async () => {
    expect(await foldersOf(storage, 'area')).toEqual([]);
    for (const key of ['area/a/x', 'area/b/x', 'other/c/x'])
      await storage.write(key, Buffer.from('x'));
    await storage.removeFolder('area', 'a');
    const [only, ...others] = await foldersOf(storage, 'area');
    expect([only.name, others]).toEqual(['b', []]);
    expect(Math.abs(only.modifiedAt - Date.now())).toBeLessThan(600_000);
  });

  it.each(['../x', '/x', 'area/../../x', ''])('refuses the key %j', async (key) => {
    await expect(storage.write(key, Buffer.from('x'))).rejects.toThrow('Not a storage key');
  });
}
