import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '@millrace/testing';
import fc from 'fast-check';
import { FileLinks, keptSecret, Vault } from './index.ts';

describe('Vault', () => {
  const vault = new Vault('master', 'test');

  it('opens what it sealed, and never seals alike twice', () => {
    const property = fc.property(fc.string({ unit: 'binary' }), (secret) => {
      expect(vault.open(vault.seal(secret))).toBe(secret);
      expect(vault.seal(secret)).not.toEqual(vault.seal(secret));
    });
    fc.assert(property, { seed: 1 });
  });

  it('opens only under the same key and purpose', () => {
    const vaults = [
      new Vault('master', 'test'),
      new Vault('other', 'test'),
      new Vault('master', 'other'),
    ];
    expect(vaults.map((reader) => reader.open(vault.seal('x')))).toEqual(['x', null, null]);
  });
});

describe('FileLinks', () => {
  const links = new FileLinks('master', 1000);
  const file = { storageKey: 'files/abc/1', storedAt: 5, name: 'my ü.jpg', mime: 'image/jpeg' };
  const url = links.urlOf('https://x.test', file);
  const token = url.split('/').at(-2);

  it('gives a file one URL, which holds its target but does not show it', () => {
    expect(links.urlOf('https://x.test', file)).toBe(url);
    expect(url).toBe(`https://x.test/files/${token}/my-_.jpg`);
    expect(Buffer.from(token, 'base64url').includes('abc')).toBe(false);
    expect(links.read(token)).toEqual({
      storageKey: 'files/abc/1',
      mime: 'image/jpeg',
      expiresAt: 1005,
    });
  });

  it('refuses a token with any byte changed, or from another key', () => {
    const bytes = Buffer.from(token, 'base64url');
    for (const index of bytes.keys()) {
      const changed = Buffer.from(bytes.map((byte, at) => (at === index ? byte ^ 1 : byte)));
      expect(links.read(changed.toString('base64url'))).toBeNull();
    }
    expect(new FileLinks('other', 1000).read(token)).toBeNull();
    expect(links.read('')).toBeNull();
  });
});

describe('keptSecret', () => {
  it('gives all who ask at once the same secret, in a file for the owner alone', async () => {
    const folder = join(tempDir(), 'new');
    const secrets = await Promise.all(
      Array.from({ length: 8 }, () => keptSecret(join(folder, 's'), 16)),
    );
    expect([...new Set(secrets)]).toEqual([expect.stringMatching(/^[0-9a-f]{32}$/)]);
    expect(readdirSync(folder)).toEqual(['s']);
    expect(statSync(join(folder, 's')).mode & 0o777).toBe(0o600);
  });

  it('reads a file that an editor saved, and refuses an empty one', async () => {
    const path = join(tempDir(), 's');
    writeFileSync(path, '\uFEFFabc\r\n');
    expect(await keptSecret(path, 16)).toBe('abc');
    writeFileSync(path, '');
    await expect(keptSecret(path, 16)).rejects.toThrow('must hold one secret');
  });
});
