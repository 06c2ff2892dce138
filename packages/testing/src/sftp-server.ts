import { spawn } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import type { AuthContext, Connection, ParsedKey } from 'ssh2';
import { tempDir } from './temp-dir.ts';

const SFTP_SERVER = ['/usr/lib/openssh/sftp-server', '/usr/libexec/sftp-server'].find(existsSync);
const USER = 'tester';
const PASSWORD = 'a-password-of-the-sftp-tests';

export interface SftpServer {
  /** The user's home. */
  root: string;
  address: { host: string; port: number; user: string };
  password: string;
  privateKey: string;
  /** The server's public key, as a `.pub` file has it. */
  hostKey: string;
  dropConnections(): void;
  stop(): void;
}

export function newPrivateKey(): string {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  return String(privateKey.export({ type: 'sec1', format: 'pem' }));
}

/** An SSH server on loopback whose SFTP is OpenSSH's own, run with `flags`. */
export async function startSftp(flags: readonly string[] = []): Promise<SftpServer> {
  const { default: ssh2 } = await import('ssh2');
  const [root, serverKey, privateKey] = [tempDir(), newPrivateKey(), newPrivateKey()];
  const [hostKey, userKey] = [serverKey, privateKey].map((key) => ssh2.utils.parseKey(key)) as [
    ParsedKey,
    ParsedKey,
  ];
  const connections = new Set<Connection>();
  const server = new ssh2.Server({ hostKeys: [serverKey] }, (connection) => {
    connections.add(connection);
    connection.on('error', () => undefined).on('close', () => connections.delete(connection));
    connection.on('authentication', (attempt) => {
      if (admits(attempt, userKey)) attempt.accept();
      else attempt.reject(['publickey', 'password']);
    });
    connection.on('session', (acceptSession) => {
      acceptSession().on('subsystem', (accept) => {
        const channel = accept();
        const child = spawn(SFTP_SERVER ?? 'sftp-server', flags, { cwd: root });
        channel.pipe(child.stdin.on('error', () => undefined));
        child.stdout.pipe(channel);
        connection.on('close', () => child.kill());
      });
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const dropConnections = (): void => {
    for (const connection of connections) connection.end();
  };
  return {
    root,
    address: { host: '127.0.0.1', port: (server.address() as AddressInfo).port, user: USER },
    password: PASSWORD,
    privateKey,
    hostKey: `${hostKey.type} ${hostKey.getPublicSSH().toString('base64')}`,
    dropConnections,
    stop() {
      server.close();
      dropConnections();
    },
  };
}

function admits(attempt: AuthContext, key: ParsedKey): boolean {
  if (attempt.username !== USER) return false;
  if (attempt.method === 'password') return attempt.password === PASSWORD;
  if (attempt.method !== 'publickey' || !attempt.key.data.equals(key.getPublicSSH())) return false;
  // A client first asks, without a signature, whether a key would do.
  const { blob, signature, hashAlgo } = attempt;
  return !blob || !signature || key.verify(blob, signature, hashAlgo);
}
