import { promisify } from 'node:util';
import { messageOf } from '@millrace/assembly';
import type { Egress } from '@millrace/egress';
import type { SFTPWrapper } from 'ssh2';
import { fingerprintOf, isPinned } from './host-key.ts';

/** The server's no, or ours to the server. Trying again can't help. */
export class SftpRefusal extends Error {}

export interface Login {
  host: string;
  port: number;
  username: string;
  privateKey?: string;
  password?: string;
  hostKey?: string;
}

const KEEPALIVE_MS = 15_000;
/** How long the work may go on after a cancel, to take back what it has written. */
const CLEAN_UP_MS = 2000;

/** Logs in, does `work` and hangs up. */
export async function withSftp(
  { hostKey, ...login }: Login,
  { egress, signal }: { egress: Egress; signal: AbortSignal },
  work: (sftp: SFTPWrapper) => Promise<void>,
): Promise<void> {
  const { default: ssh2 } = await import('ssh2');
  const sock = await egress.connect(login.host, login.port);
  // Until ssh2 listens, an error would count as unhandled.
  sock.on('error', () => undefined);
  const client = new ssh2.Client();
  const hangUpSoon = (): void => {
    setTimeout(() => sock.destroy(), CLEAN_UP_MS).unref();
  };
  signal.addEventListener('abort', hangUpSoon);
  try {
    signal.throwIfAborted();
    // ssh2 leaves some calls unanswered when the connection ends, so that must settle this too.
    await new Promise<void>((resolve, reject) => {
      const hostVerifier = (key: Buffer): boolean => {
        if (hostKey === undefined || isPinned(key, hostKey)) return true;
        reject(new SftpRefusal(`the server's key, ${fingerprintOf(key)}, is not in host_key`));
        return false;
      };
      const lost = (): void => {
        reject(new Error('the connection was lost'));
      };
      client.on('close', lost).on('error', (error) => {
        const isDenied = error.level === 'client-authentication';
        reject(isDenied ? new SftpRefusal('the server refused the login') : error);
      });
      client.on('ready', () => {
        promisify(client.sftp.bind(client))()
          .then((sftp) => work(sftp.on('error', reject).on('close', lost)))
          .then(resolve, reject);
      });
      try {
        client.connect({
          ...login,
          sock: sock.setNoDelay(),
          hostVerifier,
          keepaliveInterval: KEEPALIVE_MS,
        });
      } catch (error) {
        if (!/privateKey/.test(messageOf(error))) throw error;
        throw new SftpRefusal(
          'private_key is not an OpenSSH or PEM private key without a passphrase',
        );
      }
    });
  } finally {
    signal.removeEventListener('abort', hangUpSoon);
    client.end();
    sock.destroySoon();
  }
}
