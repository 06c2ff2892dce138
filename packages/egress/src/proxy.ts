import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { EgressRefusal, type Egress } from './egress.ts';

export interface Proxy {
  /** On 127.0.0.1. */
  port: number;
  /** Why connections were refused, each reason once. */
  refusals: ReadonlySet<string>;
  /** Ends every connection too. */
  close(): void;
}

export type Dialler = Pick<Egress, 'connect'>;

/** For a program that must not connect at all, and has to be given a proxy to be kept from it. */
export const NOWHERE: Dialler = {
  connect: () => Promise.reject(new EgressRefusal('no connection is allowed')),
};

/** The numbers of SOCKS 5, from RFC 1928. */
const VERSION = 5;
const NO_AUTHENTICATION = 0;
const CONNECT = 1;
const ADDRESS = { ipv4: 1, name: 3 };
const REPLY = { succeeded: 0, notAllowed: 2, unreachable: 4, unsupported: 7 };

const MAX_CONNECTIONS = 256;
const MAX_REFUSALS = 10;

/**
 * A SOCKS 5 proxy on loopback that puts another program's connections through the guard. SOCKS
 * hands over the host's name unresolved, and carries HTTP, TLS and WebSockets alike as plain bytes.
 */
export async function openProxy(egress: Dialler): Promise<Proxy> {
  const sockets = new Set<Socket>();
  const refusals = new Set<string>();
  const track = (socket: Socket): Socket => {
    sockets.add(socket);
    return socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
  };

  async function serve(client: Socket): Promise<void> {
    const target = await readRequest(client);
    if (!target) {
      client.end(reply(REPLY.unsupported)).resume();
      return;
    }
    let remote: Socket;
    try {
      remote = track(await egress.connect(target.host, target.port));
    } catch (error) {
      const isRefused = error instanceof EgressRefusal;
      if (isRefused && refusals.size < MAX_REFUSALS) refusals.add(error.message);
      client.end(reply(isRefused ? REPLY.notAllowed : REPLY.unreachable)).resume();
      return;
    }
    client.write(reply(REPLY.succeeded));
    await Promise.all([pipeline(client, remote), pipeline(remote, client)]);
  }

  const server = createServer((client) => {
    serve(track(client)).catch(() => client.destroy());
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    refusals,
    close: () => {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** Null for anything but a TCP connection. Chromium sends an IPv6 address as a name. */
async function readRequest(client: Socket): Promise<{ host: string; port: number } | null> {
  const [version, methodCount = 0] = await take(client, 2);
  if (version !== VERSION) throw new Error('The client does not speak SOCKS 5.');
  await take(client, methodCount);
  client.write(Buffer.of(VERSION, NO_AUTHENTICATION));

  const [, command, , addressType] = await take(client, 4);
  if (command !== CONNECT) return null;
  let host: string;
  if (addressType === ADDRESS.ipv4) host = (await take(client, 4)).join('.');
  else if (addressType !== ADDRESS.name) return null;
  else host = (await take(client, (await take(client, 1)).readUInt8())).toString();
  return { host, port: (await take(client, 2)).readUInt16BE() };
}

/** Exactly `length` bytes. What follows them stays in the socket. */
async function take(socket: Socket, length: number): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  while (bytes.length < length) {
    const piece = socket.read(
      Math.min(length - bytes.length, socket.readableLength),
    ) as Buffer | null;
    if (piece) bytes = Buffer.concat([bytes, piece]);
    else if (socket.readable) await moreOrEnd(socket);
    else throw new Error('The request is cut short.');
  }
  return bytes;
}

function moreOrEnd(socket: Socket): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      socket.off('readable', wake).off('close', wake);
      resolve();
    };
    socket.on('readable', wake).on('close', wake);
  });
}

function reply(code: number): Buffer {
  return Buffer.of(VERSION, code, 0, ADDRESS.ipv4, 0, 0, 0, 0, 0, 0);
}
