import { eventually } from './eventually.ts';
import { freePort, startNats, type Program } from './server.ts';
import { tempDir } from './temp-dir.ts';

const SIZE = 3;

interface Ports {
  client: number;
  route: number;
  monitor: number;
}

export interface StreamReport {
  name: string;
  config: { num_replicas: number };
  cluster?: { leader?: string };
  consumer_detail?: { name: string; cluster?: { replicas?: unknown[] } }[];
}

/** One server of a cluster. It comes back on the same ports, with the data that it had. */
export class NatsNode {
  program!: Program;
  private readonly storeDir = tempDir();

  constructor(
    readonly name: string,
    private readonly ports: Ports,
    private readonly routePorts: readonly number[],
  ) {}

  get url(): string {
    return `nats://127.0.0.1:${this.ports.client}`;
  }

  async start(): Promise<void> {
    const { client, route, monitor } = this.ports;
    const routes = this.routePorts.map((port) => `nats://127.0.0.1:${port}`).join(',');
    ({ program: this.program } = await startNats(this.storeDir, client, [
      ...['--name', this.name, '--http_port', String(monitor), '--cluster_name', 'tests'],
      ...['--cluster', `nats://127.0.0.1:${route}`, '--routes', routes],
    ]));
  }

  /** Resolves when it follows a leader, and has caught up with all of its streams. */
  async ready(patienceMs?: number): Promise<void> {
    await eventually(async () => {
      const health = await this.monitor<{ status: string; error?: string }>('healthz');
      if (health.status !== 'ok') throw new Error(`${this.name}: ${health.error ?? 'unwell'}`);
    }, patienceMs);
  }

  async streams(): Promise<StreamReport[]> {
    const report = await this.monitor<{ account_details?: { stream_detail?: StreamReport[] }[] }>(
      'jsz?consumers=true&config=true',
    );
    return report.account_details?.flatMap((account) => account.stream_detail ?? []) ?? [];
  }

  private async monitor<T>(path: string): Promise<T> {
    return (await (await fetch(`http://127.0.0.1:${this.ports.monitor}/${path}`)).json()) as T;
  }
}

export async function startNatsCluster(): Promise<NatsNode[]> {
  const ports: Ports[] = [];
  while (ports.length < SIZE) {
    ports.push({ client: await freePort(), route: await freePort(), monitor: await freePort() });
  }
  const routePorts = ports.map(({ route }) => route);
  const nodes = ports.map((own, index) => new NatsNode(`nats-${index + 1}`, own, routePorts));
  await Promise.all(nodes.map((node) => node.start()));
  await Promise.all(nodes.map((node) => node.ready()));
  return nodes;
}

/** The node that leads a stream, by its own account. */
export function leaderOf(nodes: readonly NatsNode[], stream: string): Promise<NatsNode> {
  return eventually(async () => {
    for (const node of nodes) {
      const found = (await node.streams()).find(({ name }) => name === stream);
      if (found?.cluster?.leader === node.name) return node;
    }
    throw new Error(`${stream} has no leader.`);
  });
}
