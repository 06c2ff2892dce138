// The child process in which `serve` keeps the robot services, away from the api.
import { once } from 'node:events';
import type { RobotsOrder } from './robots-fork.ts';
import { SERVICES } from './services.ts';

// The parent died. Running jobs are delivered again when their heartbeats stop.
process.once('disconnect', () => process.exit(1));
if (!process.connected) process.exit(1);

// What every robot service needs is loaded while the parent is still finding out which to run.
const [[order], { runAlone, startTogether }, { answerParent }] = await Promise.all([
  once(process, 'message') as Promise<[RobotsOrder]>,
  import('@millrace/service'),
  import('@millrace/telemetry'),
  import('@millrace/worker'),
]);

answerParent();
await runAlone(async (settings) => {
  // Loading blocks this thread, which would keep NATS waiting in the middle of a handshake.
  const modules = await Promise.all(order.names.map((name) => SERVICES[name]()));
  const services = await startTogether(modules.map(({ start }) => start(settings)));
  process.send?.('ready');
  return services;
}, order.environment);
