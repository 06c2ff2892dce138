import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';

export interface Offer {
  url: string;
  /** Requests that are under way go on. */
  withdraw(): void;
}

/**
 * An HTTP server for our own processes and tools. Each thing on it has a path that can't be guessed,
 * and knowing that is the right to read it. It listens from the first offer on, on any free port.
 */
export class PrivateServer {
  private readonly listeners = new Map<string, RequestListener>();
  private origin: Promise<string> | undefined;

  constructor(private readonly host: string) {}

  async offer(listener: RequestListener): Promise<Offer> {
    this.origin ??= this.listen().catch((error: unknown) => {
      // The cause may pass, as a want of file descriptors does.
      this.origin = undefined;
      throw error;
    });
    const origin = await this.origin;
    const path = `/${randomBytes(24).toString('base64url')}`;
    this.listeners.set(path, listener);
    return { url: origin + path, withdraw: () => this.listeners.delete(path) };
  }

  private async listen(): Promise<string> {
    const server = createServer((request, response) => {
      const listener = this.listeners.get(request.url ?? '');
      if (listener) listener(request, response);
      else response.writeHead(404).end();
    });
    server.on('connection', (socket) => socket.unref());
    await once(server.listen(0, this.host).unref(), 'listening');
    const { port } = server.address() as AddressInfo;
    return `http://${isIPv6(this.host) ? `[${this.host}]` : this.host}:${port}`;
  }
}
