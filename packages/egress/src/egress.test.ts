import { text } from 'node:stream/consumers';
import { serveHttp } from '@millrace/testing';
import { Egress } from './egress.ts';

const seen = [];
let first, second;
beforeAll(async () => {
  const handler = (request, response) => {
    seen.push(request.headers);
    const to = new URL(request.url, 'http://x').searchParams.get('to');
    if (to) response.writeHead(302, { location: to === 'self' ? request.url : to });
    response.end('here');
  };
  [first, second] = [await serveHttp(handler), await serveHttp(handler)];
});
beforeEach(() => (seen.length = 0));

const byName = (url) => url.replace('127.0.0.1', 'localhost');

it('refuses loopback by address, by name and by number, naming the setting', async () => {
  const egress = new Egress([]);
  for (const url of [first, byName(first), first.replace('127.0.0.1', '2130706433')]) {
    await expect(egress.request(url)).rejects.toThrow(
      '(loopback); add it to MILLRACE_OUTBOUND_ALLOW',
    );
  }
  for (const host of ['127.0.0.1', 'localhost']) {
    await expect(egress.connect(host, Number(new URL(first).port))).rejects.toThrow(
      'MILLRACE_OUTBOUND_ALLOW',
    );
  }
  expect(seen).toEqual([]);
});

it('checks again on each redirect', async () => {
  const request = (to) =>
    new Egress(['localhost']).request(`${byName(first)}/?to=${to}`, { maxRedirects: 3 });
  expect(await text((await request(byName(second))).body)).toBe('here');
  await expect(request(second)).rejects.toThrow('127.0.0.1 is not a public address');
  await expect(request('file:///x')).rejects.toThrow('not an http or https URL');
  await expect(request('self')).rejects.toThrow('more than 3 times');
});

it('keeps credentials from another origin', async () => {
  const url = `${first.replace('//', '//me:p%40ss@')}/?to=${second}`;
  const headers = { 'X-Api-Key': 'k', Range: 'bytes=0-' };
  await text((await new Egress(['127.0.0.1']).request(url, { headers, maxRedirects: 1 })).body);
  expect(seen.map((got) => [got.authorization, got['x-api-key'], got.range])).toEqual([
    [`Basic ${btoa('me:p@ss')}`, 'k', 'bytes=0-'],
    [undefined, undefined, 'bytes=0-'],
  ]);
});
