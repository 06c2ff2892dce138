import { posix } from 'node:path';
import { promisify } from 'node:util';
import { randomId } from '@millrace/assembly';
import type { SFTPWrapper, TransferOptions } from 'ssh2';

export interface Put {
  localPath: string;
  path: string;
  mode: number | undefined;
  signal: AbortSignal;
}

/** Writes under a temporary name first, so that nobody on the server sees half a file. */
export async function put(
  sftp: SFTPWrapper,
  { localPath, path, mode, signal }: Put,
): Promise<void> {
  const folder = posix.dirname(path);
  await makeFolder(sftp, folder);
  const temporary = posix.join(folder, `.${randomId()}.part`);
  try {
    await send(sftp, localPath, temporary, { mode }, signal);
    await replace(sftp, temporary, path);
  } catch (error) {
    await remove(sftp, temporary);
    throw error;
  }
}

/** `fastPut` keeps many writes in flight, where a stream would wait a round trip for each. */
function send(
  sftp: SFTPWrapper,
  from: string,
  to: string,
  options: TransferOptions,
  signal: AbortSignal,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const step = (): void => {
      if (signal.aborted) reject(signal.reason as Error);
    };
    sftp.fastPut(from, to, { ...options, step }, (error) => {
      if (error) reject(error);
      else resolve();
    });
  });
}

async function makeFolder(sftp: SFTPWrapper, folder: string): Promise<void> {
  const parent = posix.dirname(folder);
  if (parent === folder || (await exists(sftp, folder))) return;
  await makeFolder(sftp, parent);
  try {
    await promisify<string>(sftp.mkdir.bind(sftp))(folder);
  } catch (error) {
    // Another job may have made it meanwhile.
    if (!(await exists(sftp, folder))) throw error;
  }
}

/** SFTP's own rename refuses to replace a file. OpenSSH's extension does so in one step. */
async function replace(sftp: SFTPWrapper, from: string, to: string): Promise<void> {
  try {
    await promisify(sftp.ext_openssh_rename.bind(sftp))(from, to);
  } catch (error) {
    // A server's answer has a code; without one, the server lacks the extension.
    if ('code' in (error as Error)) throw error;
    await remove(sftp, to);
    await promisify(sftp.rename.bind(sftp))(from, to);
  }
}

function exists(sftp: SFTPWrapper, path: string): Promise<boolean> {
  return promisify(sftp.stat.bind(sftp))(path).then(Boolean, () => false);
}

function remove(sftp: SFTPWrapper, path: string): Promise<void> {
  return promisify(sftp.unlink.bind(sftp))(path).catch(() => undefined);
}
