import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filePreview } from '@millrace/assembly';
import { eventually, runRobot, serveHttp, tempDir } from '@millrace/testing';
import sharp from 'sharp';
import {
  descendants,
  shareOf,
  solid,
  stillRunning,
  withoutOptionalTools,
} from '../../../../test/documents.ts';
import { preview } from '../../../../test/previews.ts';
import robot from '../robot.ts';

const GREEN = [0, 255, 0];
const page = (body) => ({
  name: 'a.html',
  mime: 'text/html',
  content: `<!doctype html><body style="margin:0">${body}`,
});
const picture = (source) => `<img src="${source}" width="300" height="300">`;

let url, hits, green;
beforeAll(async () => {
  green = await solid('#0f0');
  // With no handler for upgrades, a WebSocket's handshake arrives here too.
  url = await serveHttp((request, response) => {
    hits.push(request.url);
    if (request.url !== '/never') response.end(green);
  });
});
beforeEach(() => (hits = []));

/** Keeps the page from finishing for a moment, so that what it has started can happen. */
const LINGER = `<script>for (const end = Date.now() + 400; Date.now() < end; );</script>`;

it('fills the preview with the page after its scripts, and stays on it', async () => {
  const result = await preview(
    page(`<div style="height:50vh;background:red"></div><div id="b" style="height:50vh"></div>
      <script>alert('hi'); if ('é'.length === 1) b.style.background = 'blue';
      onload = () => { location = '${url}/away' }</script>`),
  );
  expect([result.meta.preview_strategy, result.dimensions]).toEqual(['render', '300x200']);
  expect(result.colors([1, 1], [298, 95], [1, 105], [298, 198])).toBe('red red blue blue');
});

it('reaches no file and no address that the guard refuses', async () => {
  const path = join(tempDir(), 'private.png');
  writeFileSync(path, green);
  const udp = createSocket('udp4')
    .on('message', () => hits.push('udp'))
    .unref();
  await once(udp.bind(0, '127.0.0.1'), 'listening');
  const result = await preview(
    page(`<script>
      new WebSocket('${url.replace('http', 'ws')}/socket');
      fetch('${url}/fetch', { mode: 'no-cors' });
      const peer = new RTCPeerConnection({ iceServers: [{ urls: 'stun:127.0.0.1:${udp.address().port}' }] });
      peer.createDataChannel('a');
      peer.setLocalDescription();
      </script>
      ${[url, url.replace('127.0.0.1', 'localhost'), `file://${path}`, path].map(picture).join('')}
      <iframe src="file://${path}"></iframe>${LINGER}`),
  );
  udp.close();
  expect([result.meta.preview_strategy, shareOf(result, GREEN), hits]).toEqual(['render', 0, []]);
  expect(result.warnings.map(({ message }) => message).sort()).toEqual([
    expect.stringMatching(/127.0.0.1 is not a public address.*MILLRACE_OUTBOUND_ALLOW/),
    expect.stringMatching(/localhost is not a public address/),
  ]);
});

it('loads what the guard allows, and gives up on what never comes', async () => {
  const socket = `<script>new WebSocket('${url.replace('http', 'ws')}/socket')</script>`;
  const file = page(
    `${socket}${picture(`${url}/a.png`)}<link rel="stylesheet" href="${url}/never">`,
  );
  const { files } = await runRobot(filePreview, robot, {
    files: [file],
    outboundAllow: ['127.0.0.1'],
  });
  const data = await sharp(files[0].path).ensureAlpha().raw().toBuffer();
  expect(shareOf({ data }, GREEN)).toBeGreaterThan(0.1);
  expect(hits.sort()).toEqual(['/a.png', '/never', '/socket']);
});

it('falls to the icon when a script never ends', async () => {
  const { meta } = await preview(page('<script>for (;;);</script>'), {}, { probeTimeoutMs: 2000 });
  expect(meta.preview_strategy).toBe('icon');
  expect(meta.preview_attempts[0].reason).toMatch(/^Chromium took more than 2 s/);
  expect(descendants(/chrom/i)).toEqual([]);
});

it('leaves no Chromium when it is aborted', async () => {
  const stop = new AbortController();
  const file = page(
    `${picture(`${url}/started`)}<script>setTimeout(() => { for (;;); }, 100)</script>${picture(`${url}/never`)}`,
  );
  const running = runRobot(filePreview, robot, {
    files: [file],
    outboundAllow: ['127.0.0.1'],
    signal: stop.signal,
  });
  await eventually(() => expect(hits).toContain('/started'));
  const ids = descendants(/chrom/i);
  expect(ids.length).toBeGreaterThan(1);
  stop.abort(new Error('cancelled'));
  await expect(running).rejects.toThrow('cancelled');
  await eventually(() => expect(stillRunning(ids)).toEqual([]));
});

it('falls to the icon without Chromium, and warns', async () => {
  const { meta, warnings } = await withoutOptionalTools(() => preview(page('Hi')));
  expect(meta.preview_strategy).toBe('icon');
  expect(warnings).toMatchObject([
    { message: expect.stringContaining('Chromium is not installed') },
  ]);
});
