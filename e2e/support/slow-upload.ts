import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { formOf } from './client.ts';

/** Sends the first half of an upload, and leaves the rest to the test. */
export async function halfUpload(url, params, files) {
  const encoded = new Response(formOf(params, files));
  const body = Buffer.from(await encoded.arrayBuffer());
  const headers = {
    'Content-Type': encoded.headers.get('content-type'),
    'Content-Length': body.length,
  };
  const sending = request(url, { method: 'POST', headers, agent: false });
  const reply = new Promise((resolve) => {
    sending.on('response', (response) => resolve(json(response))).on('error', resolve);
  });
  const half = body.length >> 1;
  await new Promise((resolve) => sending.write(body.subarray(0, half), resolve));
  return { reply, finish: () => sending.end(body.subarray(half)), cutOff: () => sending.destroy() };
}
