import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** A loopback port that leads to another, as a network that a test can break. */
export class FaultyLink {
  /** The connections that were reset. */
  resets = 0;
  /** Sees what the server sends. False resets that connection in place of passing it on. */
  passes: (reply: Buffer) => boolean = () => true;
  private isDown = false;
  private readonly clients = new Set<Socket>();
  private readonly server = createServer({ noDelay: true }, (client) => {
    this.relay(client);
  });

  private constructor(private readonly targetPort: number) {}

  static async to(url: string): Promise<FaultyLink> {
    const link = new FaultyLink(Number(new URL(url).port));
    await once(link.server.listen(0, '127.0.0.1'), 'listening');
    return link;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Resets the open connections, and each new one until `mend`. */
  cut(): void {
    this.isDown = true;
    for (const client of this.clients) this.reset(client);
  }

  mend(): void {
    this.isDown = false;
  }

  close(): void {
    this.cut();
    this.server.close();
  }

  private relay(client: Socket): void {
    client.on('error', () => undefined);
    if (this.isDown) {
      this.reset(client);
      return;
    }
    const server = connect({ host: '127.0.0.1', port: this.targetPort, noDelay: true });
    this.clients.add(client);
    client.on('close', () => {
      this.clients.delete(client);
      server.destroy();
    });
    server.on('error', () => client.destroy());
    server.on('data', (reply: Buffer) => {
      if (this.passes(reply)) return;
      server.destroy();
      this.reset(client);
    });
    client.pipe(server).pipe(client);
  }

  private reset(client: Socket): void {
    this.resets += 1;
    client.destroy();
  }
}
