import type { IncomingMessage, ServerResponse } from 'node:http';
import { PrivateServer, type Offer } from './private-server.ts';
import type { RemoteFile } from './remote-file.ts';

const server = new PrivateServer('127.0.0.1');

/**
 * Lets a tool on this machine read a stub. The tool can't tell a failed read from the file's end, so
 * `onFailure` hears of it before the tool does.
 */
export function shareRanges(file: RemoteFile, onFailure: (error: unknown) => void): Promise<Offer> {
  return server.offer((request, response) => {
    answer(file, request, response).catch((error: unknown) => {
      // A tool that seeks drops the request, and then never needed those bytes.
      if (!response.closed) onFailure(error);
      response.destroy();
    });
  });
}

/** One block for each request, or the socket's buffers would take megabytes that nobody reads. */
async function answer(
  file: RemoteFile,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { size } = file;
  const start = Number(/^bytes=(\d+)-/.exec(request.headers.range ?? '')?.[1] ?? 0);
  if (start >= size) {
    response.writeHead(416, { 'Content-Range': `bytes */${size}` }).end();
    return;
  }
  const piece = await file.piece({ start, end: size - 1 });
  const range = `bytes ${start}-${start + piece.length - 1}/${size}`;
  response.writeHead(206, { 'Content-Range': range, 'Content-Length': piece.length }).end(piece);
}
