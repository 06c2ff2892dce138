import { seal, unseal } from './sealed-file.ts';

const PASSPHRASE = 'crème brûlée for two';
const CONTENT = JSON.stringify({ secret: 'hunter2 '.repeat(30) });
const FILE = seal(CONTENT, PASSPHRASE);

const open = (file, passphrase = PASSPHRASE) => unseal(Buffer.from(file), passphrase, 'a.backup');

it('opens after Windows has saved it again, with the passphrase as macOS spells it', () => {
  const saved = Buffer.from(`\uFEFF${FILE.replaceAll('\n', ' \r\n')}`, 'utf16le');
  expect(open(saved, PASSPHRASE.normalize('NFD'))).toBe(CONTENT);
  expect(Buffer.from(FILE.split('\n').slice(1, -2).join(''), 'base64').includes('hunter2')).toBe(
    false,
  );
});

it('tells a wrong passphrase from a damaged file', () => {
  expect(() => open(FILE, 'another')).toThrow('a.backup was made with another passphrase.');
  const changed = FILE.replace(/\n./, (start) => (start === '\nA' ? '\nB' : '\nA'));
  expect(() => open(changed)).toThrow('a.backup is damaged');
});

it('knows a file that is cut off anywhere past its first line', () => {
  for (let length = FILE.indexOf('\n'); length < FILE.length - 1; length++)
    expect(() => open(FILE.slice(0, length))).toThrow('a.backup is cut off');
});

it.each([
  ['', 'is empty'],
  ['{"steps": {}}', 'is not a backup'],
  ['millrace-backup 2\nanything', 'has format 2, which needs a newer release'],
])('refuses %j', (file, message) => {
  expect(() => open(file)).toThrow(`a.backup ${message}`);
});
