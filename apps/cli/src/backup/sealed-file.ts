import { createHash, randomBytes, scryptSync } from 'node:crypto';
import { decodeText } from '@millrace/assembly';
import { Vault } from '@millrace/secrets';

/** It covers the layout, the cost of the key, and the rows inside. */
const FORMAT = 1;
const SALT_BYTES = 16;
/** 128 MiB of memory for each guess at the passphrase. */
const SCRYPT_COST = { N: 2 ** 17, r: 8, p: 1, maxmem: 256 * 1024 * 1024 };

/**
 * Text, so that it survives secret stores and editors: a line with the format, the salt and the
 * ciphertext as base64, and a line with their checksum, which tells damage from a wrong passphrase.
 */
export function seal(content: string, passphrase: string): string {
  const salt = randomBytes(SALT_BYTES);
  const body = Buffer.concat([salt, vaultOf(passphrase, salt).seal(content)]);
  const lines = body.toString('base64').replace(/.{1,76}/g, '$&\n');
  return `millrace-backup ${FORMAT}\n${lines}end ${checksumOf(body)}\n`;
}

/** `name` is the file's, for errors. */
export function unseal(file: Buffer, passphrase: string, name: string): string {
  const words = decodeText(file).trim().split(/\s+/);
  const [mark, format = ''] = words;
  if (mark === '') throw new Error(`${name} is empty.`);
  if (mark !== 'millrace-backup' || !/^\d+$/.test(format)) {
    throw new Error(`${name} is not a backup: its first line is not "millrace-backup ${FORMAT}".`);
  }
  if (Number(format) > FORMAT) {
    throw new Error(`${name} has format ${format}, which needs a newer release of Millrace.`);
  }
  const [end, checksum = ''] = words.slice(-2);
  if (end !== 'end' || !/^[0-9a-f]{64}$/.test(checksum)) {
    throw new Error(`${name} is cut off or added to: its last line is not "end" and a checksum.`);
  }
  const body = Buffer.from(words.slice(2, -2).join(''), 'base64');
  if (checksumOf(body) !== checksum) throw new Error(`${name} is damaged: its checksum is wrong.`);
  const salt = body.subarray(0, SALT_BYTES);
  const content = vaultOf(passphrase, salt).open(body.subarray(SALT_BYTES));
  if (content === null) throw new Error(`${name} was made with another passphrase.`);
  return content;
}

function vaultOf(passphrase: string, salt: Buffer): Vault {
  // Systems differ in how they spell the same accented letter.
  const key = scryptSync(passphrase.normalize('NFC'), salt, 32, SCRYPT_COST);
  return new Vault(key.toString('hex'), `backup ${FORMAT}`);
}

function checksumOf(body: Buffer): string {
  return createHash('sha256').update(body).digest('hex');
}
