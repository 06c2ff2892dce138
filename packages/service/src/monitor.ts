import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { messageOf } from '@millrace/assembly';
import { SettingsError, type Settings } from '@millrace/settings';
import { Logger, METRICS_TYPE, scrape } from '@millrace/telemetry';
import type { RunningService } from './service.ts';

/**
 * Starts services behind `/metrics`, `/healthz` and `/readyz` on the process's monitoring port, if it
 * has one. The port answers from before the start until after the stop.
 */
export async function monitored<Service extends RunningService>(
  { internalHost, monitorPort, logLevel }: Settings,
  start: () => Promise<Service>,
): Promise<Service> {
  if (monitorPort === undefined) return start();
  let running: Service | undefined;
  const server = createServer(({ url = '' }, response) => {
    answer(url.replace(/\?.*/, ''), response, running).catch(() => response.destroy());
  });
  const close = (): void => {
    server.close().closeAllConnections();
  };
  await once(server.listen(monitorPort, internalHost), 'listening').catch((error: unknown) => {
    throw new SettingsError(`MILLRACE_MONITOR_PORT: ${messageOf(error)}`);
  });
  const service = await start().catch((error: unknown) => {
    close();
    throw error;
  });
  running = service;
  new Logger('monitor', logLevel).info('Ready', { host: internalHost, port: monitorPort });
  const stop = (): Promise<void> => {
    running = undefined;
    return service.stop().finally(close);
  };
  return { ...service, stop };
}

async function answer(
  path: string,
  response: ServerResponse,
  running: RunningService | undefined,
): Promise<void> {
  const send = (status: number, body: string, type = 'text/plain'): void => {
    response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' }).end(body);
  };
  if (path === '/metrics') send(200, await scrape(), METRICS_TYPE);
  else if (path === '/healthz') send(200, 'alive\n');
  else if (path !== '/readyz') send(404, 'Try /metrics, /healthz or /readyz.\n');
  else if (running?.isReady()) send(200, 'ready\n');
  else send(503, 'not ready\n');
}
