import { isIPv6 } from 'node:net';
import { AssemblyError, messageOf, type ParamsOf, type sftpStore } from '@millrace/assembly';
import { EgressRefusal } from '@millrace/egress';
import type { Robot } from '@millrace/worker';
import { encodePath, storePathOf } from '../../remote-path.ts';
import { put } from './put.ts';
import { SftpRefusal, withSftp, type Login } from './session.ts';

const VALIDATION = 'ROBOT_VALIDATION_BASE_ERROR';

/** The status codes of SFTP that another try won't change. */
const CAUSE_OF_STATUS: Readonly<Record<string, string>> = {
  2: 'the server has no such folder',
  3: 'the server denied permission',
  4: 'the server could not write it; its disk may be full, or the path a folder',
  8: 'the server does not support the operation',
};

const storeBySftp: Robot<typeof sftpStore> = async ({ params, file, egress, signal }) => {
  const login = loginOf(params);
  const path = storePathOf(params.path, file, VALIDATION);
  const mode = params.file_chmod === 'auto' ? undefined : parseInt(params.file_chmod, 8);
  const localPath = await file.localPath();
  try {
    await withSftp(login, { egress, signal }, (sftp) =>
      put(sftp, { localPath, path, mode, signal }),
    );
  } catch (error) {
    signal.throwIfAborted();
    throw sftpErrorOf(error, file.name, path);
  }
  const host = isIPv6(login.host) ? `[${login.host}]` : login.host;
  const fill = (template: string): string =>
    template.replaceAll('{HOST}', host).replaceAll('{PATH}', encodePath(path));
  const location = { url: fill(params.url_template), ssl_url: fill(params.ssl_url_template) };
  return [{ pass: file, location }];
};

export default storeBySftp;

function loginOf(params: ParamsOf<typeof sftpStore>): Login {
  const { host, port, user, private_key: privateKey, password, host_key: hostKey } = params;
  if (host && user && [privateKey, password].some(Boolean)) {
    return { host, port, username: user, privateKey, password, hostKey };
  }
  const missing = host ? (user ? 'private_key or password' : 'user') : 'host';
  throw new AssemblyError(
    VALIDATION,
    `${missing}: expected a value, in the step or its credentials.`,
  );
}

/** A plain error is a fault that may pass, and the job runs again. */
function sftpErrorOf(error: unknown, name: string, path: string): Error {
  const headline = `${JSON.stringify(name)} could not be stored`;
  const { code } = error as NodeJS.ErrnoException;
  const isRefusal = error instanceof SftpRefusal || error instanceof EgressRefusal;
  const cause = isRefusal ? error.message : CAUSE_OF_STATUS[code ?? ''];
  // The code where there is one, since the message may name an address that the host resolved to.
  if (!cause) return new Error(`${headline}: ${code ?? messageOf(error)}.`);
  return new AssemblyError('INTERNAL_COMMAND_ERROR', `${headline}: ${cause}.`, {
    detail: `The path is ${JSON.stringify(path)}.`,
  });
}
