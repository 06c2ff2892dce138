import { once } from 'node:events';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { serveHttp } from '@millrace/testing';
import { Egress } from './egress.ts';
import { NOWHERE, openProxy } from './proxy.ts';

const GREETING = Buffer.of(5, 1, 0);
const GET = Buffer.from('GET / HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n');

let port, hits, proxy;
beforeAll(async () => {
  const url = await serveHttp((_, response) => response.end(`hit ${++hits}`));
  port = Number(new URL(url).port);
});
beforeEach(() => (hits = 0));
afterEach(() => proxy.close());

function request({ command = 1, address = [3, 9, ...Buffer.from('localhost')] } = {}) {
  return Buffer.of(5, command, 0, ...address, port >> 8, port & 255);
}

async function exchange(...pieces) {
  const socket = connect(proxy.port, '127.0.0.1').setNoDelay();
  const answer = buffer(socket);
  for (const piece of pieces) {
    socket.write(piece);
    await sleep(1);
  }
  const bytes = await answer;
  return { code: bytes[3], rest: bytes.subarray(12).toString() };
}

it('carries a connection that is allowed, however its bytes are split', async () => {
  proxy = await openProxy(new Egress(['127.0.0.1']));
  const bytes = Buffer.concat([GREETING, request(), GET]);
  expect(await exchange(bytes)).toEqual({ code: 0, rest: expect.stringMatching(/hit 1$/) });
  const singly = [...bytes].map((byte) => Buffer.of(byte));
  expect(await exchange(...singly)).toEqual({ code: 0, rest: expect.stringMatching(/hit 2$/) });
});

it('refuses what the guard refuses, and keeps the reasons', async () => {
  proxy = await openProxy(new Egress([]));
  for (const address of [undefined, [1, 127, 0, 0, 1]]) {
    expect(await exchange(Buffer.concat([GREETING, request({ address }), GET]))).toEqual({
      code: 2,
      rest: '',
    });
  }
  expect(hits).toBe(0);
  expect([...proxy.refusals]).toEqual([
    expect.stringMatching(/^localhost .* MILLRACE_OUTBOUND_ALLOW/),
    expect.stringMatching(/^127.0.0.1 .* MILLRACE_OUTBOUND_ALLOW/),
  ]);
});

it('refuses UDP and other protocols', async () => {
  proxy = await openProxy(NOWHERE);
  expect((await exchange(GREETING, request({ command: 3 }))).code).toBe(7);
  expect((await exchange(GET).catch(() => ({}))).code).toBeUndefined();
});

it('ends open connections when it closes', async () => {
  proxy = await openProxy(NOWHERE);
  const socket = connect(proxy.port, '127.0.0.1');
  socket.write(GREETING);
  await once(socket, 'data');
  proxy.close();
  expect(await once(socket, 'close')).toEqual([false]);
});
