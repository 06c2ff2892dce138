import { request as forward } from 'node:http';

/** Passes a request on to a loopback port, and its reply back. Returns the outgoing request. */
export function relay(request, response, port, onReply = undefined) {
  const { method, url: path, headers } = request;
  const passBack = (reply) => {
    response.writeHead(reply.statusCode, reply.headers).flushHeaders();
    reply.pipe(response);
  };
  const upstream = forward({ host: '127.0.0.1', port, method, path, headers }, onReply ?? passBack);
  response.on('close', () => response.writableEnded || upstream.destroy());
  return request.pipe(upstream.on('error', () => response.destroy()));
}
