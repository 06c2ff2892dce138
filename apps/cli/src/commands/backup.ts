import { existsSync } from 'node:fs';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodingOf, randomId } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { withOwnBus } from '../backup/own-bus.ts';
import { seal, unseal } from '../backup/sealed-file.ts';
import {
  describeSnapshot,
  restoreSnapshot,
  snapshotSchema,
  takeSnapshot,
} from '../backup/snapshot.ts';
import { EXIT, UsageError, type ExitStatus } from '../exit.ts';
import { describeFileError } from '../system/file-error.ts';

export interface BackupOptions {
  passphraseFile?: string;
}

const LEAST_PASSPHRASE_LENGTH = 12;

export async function backup(path: string, options: BackupOptions): Promise<ExitStatus> {
  const settings = new Settings(process.env);
  const passphrase = await passphraseOf(options);
  if (passphrase.length < LEAST_PASSPHRASE_LENGTH) {
    throw new UsageError(`The passphrase needs at least ${LEAST_PASSPHRASE_LENGTH} characters.`);
  }
  const hasBus = settings.nats !== undefined || existsSync(join(settings.dataDir, 'nats'));
  const snapshot = hasBus ? await withOwnBus(settings, takeSnapshot) : undefined;
  // A backup of the wrong place must not replace a good one.
  if (!snapshot?.keys.length) {
    const place = settings.nats ? 'that NATS' : settings.dataDir;
    throw new UsageError(`No api has run on ${place}. Give this command the server's settings.`);
  }
  await replaceFile(path, seal(JSON.stringify(snapshot), passphrase));
  console.log(`Saved ${describeSnapshot(snapshot)} to ${path}.`);
  return EXIT.success;
}

export async function restore(path: string, options: BackupOptions): Promise<ExitStatus> {
  const settings = new Settings(process.env);
  const content = unseal(await read(path), await passphraseOf(options), path);
  const snapshot = snapshotSchema.parse(JSON.parse(content));
  await withOwnBus(settings, (bus) => restoreSnapshot(bus, snapshot));
  console.log(`Restored ${describeSnapshot(snapshot)}.`);
  return EXIT.success;
}

/** Never an argument, which other users of the machine can see. */
async function passphraseOf({ passphraseFile }: BackupOptions): Promise<string> {
  if (!passphraseFile) {
    const passphrase = process.env.MILLRACE_BACKUP_PASSPHRASE?.trim();
    if (passphrase) return passphrase;
    throw new UsageError('Set MILLRACE_BACKUP_PASSPHRASE, or give --passphrase-file.');
  }
  const bytes = await read(passphraseFile);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).trim();
  } catch {
    throw new UsageError(`${passphraseFile}: expected text in UTF-8 or UTF-16`);
  }
}

function read(path: string): Promise<Buffer> {
  return readFile(path).catch((error: unknown) => {
    throw describeFileError(path, error);
  });
}

/** An earlier backup stays whole until the new one is. */
async function replaceFile(path: string, text: string): Promise<void> {
  const draft = `${path}.${randomId()}`;
  try {
    await writeFile(draft, text, { mode: 0o600, flush: true });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw describeFileError(path, error);
  }
}
