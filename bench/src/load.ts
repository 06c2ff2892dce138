import { once } from 'node:events';
import { connect } from 'node:net';
import { timeMs } from './measure.ts';

export interface Load {
  requests: number;
  connections: number;
  /** Of each request in turn. */
  url: () => string;
}

/**
 * GETs a second, over connections that stay open. It reads no more of a reply than its status and
 * length: Node's own client costs as much as a bare server, and would hide the difference.
 */
export async function requestRate({ requests, connections, url }: Load): Promise<number> {
  const { hostname, port } = new URL(url());
  let left = requests;
  async function drive(): Promise<void> {
    const socket = connect({ host: hostname, port: Number(port), noDelay: true });
    let owed = 0;
    const ask = (): void => {
      if (left-- <= 0) socket.end();
      else
        socket.write(
          `GET /${url().split('/').slice(3).join('/')} HTTP/1.1\r\nHost: ${hostname}\r\n\r\n`,
        );
    };
    socket.on('data', (chunk: Buffer) => {
      if (owed === 0) owed = lengthOfReply(chunk);
      if (Number.isNaN(owed))
        socket.destroy(new Error(`Unexpected reply: ${chunk.toString('latin1', 0, 900)}`));
      else if ((owed -= chunk.length) === 0) ask();
    });
    ask();
    await once(socket, 'close');
  }
  const ms = await timeMs(() => Promise.all(Array.from({ length: connections }, drive)));
  return requests / (ms / 1000);
}

/** With its head. NaN unless it is a 200 of known length. */
function lengthOfReply(start: Buffer): number {
  const head = start.toString('latin1', 0, start.indexOf('\r\n\r\n') + 4);
  return head.length + Number(/^HTTP\/1.1 200 [^]*\ncontent-length: (\d+)/i.exec(head)?.[1]);
}
