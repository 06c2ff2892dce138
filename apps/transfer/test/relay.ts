import { request as forward } from 'node:http';
import { serveHttp } from '@millrace/testing';

/**
 * Stands before an S3 server and records requests. `intercept` may answer one itself, and returns
 * true if it has. The Host header goes on unchanged, so signatures still hold.
 */
export async function startRelay(target, intercept = () => false) {
  const requests = [];
  const host = await serveHttp((request, response) => {
    requests.push(request);
    if (intercept(request, response)) return request.resume();
    const { method, headers, url: path } = request;
    const onward = forward(target, { method, headers, path }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    response.on('close', () => onward.destroy());
    request.pipe(onward.on('error', () => response.destroy()));
  });
  return { host, requests };
}

export function answerError(response, status, code, headers = {}) {
  response
    .writeHead(status, headers)
    .end(`<Error><Code>${code}</Code><Message>No.</Message></Error>`);
  return true;
}
