import { text } from 'node:stream/consumers';
import { serveHttp } from '@millrace/testing';

/** A notify_url. `answer(count)` gives the HTTP status for the count-th POST, and may take its time. */
export async function startReceiver(answer = () => 200) {
  const received = [];
  const url = await serveHttp(async (request, response) => {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    received.push({
      ...form,
      path: request.url,
      type: request.headers['content-type'],
      status: JSON.parse(form.transloadit),
    });
    response.writeHead(await answer(received.length)).end('thanks');
  });
  return { url, received };
}
