import { randomBytes } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/**
 * The secret in a file that only its owner can read, made at random if there is none. Processes
 * that start at the same moment all get the same one.
 */
export async function keptSecret(path: string, bytes: number): Promise<string> {
  const kept = await readFile(path, 'utf8').catch(ignoring('ENOENT'));
  if (kept === undefined) {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    const draft = `${path}.${randomBytes(6).toString('hex')}`;
    await writeFile(draft, `${randomBytes(bytes).toString('hex')}\n`, { mode: 0o600, flush: true });
    // Unlike a rename, a link never replaces what another process has put there.
    await link(draft, path).catch(ignoring('EEXIST'));
    await rm(draft);
    return keptSecret(path, bytes);
  }
  // An editor may have added a byte-order mark or a line end; trim() takes both.
  const secret = kept.trim();
  if (!/^[\x21-\x7e]+$/.test(secret)) {
    throw new Error(`${path} must hold one secret as plain ASCII text. Restore it from a backup.`);
  }
  return secret;
}

function ignoring(code: string): (error: unknown) => undefined {
  return (error) => {
    if ((error as NodeJS.ErrnoException).code !== code) throw error;
    return undefined;
  };
}
