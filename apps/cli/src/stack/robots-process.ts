// The child process in which `serve` and `run` keep the robot services, away from the api.
import { runAlone, startTogether } from '@millrace/service';
import { answerParent } from '@millrace/telemetry';
import { isServiceName, SERVICES } from './services.ts';

// The parent died. Running jobs are delivered again when their heartbeats stop.
process.once('disconnect', () => process.exit(1));
if (!process.connected) process.exit(1);

answerParent();
await runAlone(async (settings) => {
  const names = process.argv.slice(2).filter(isServiceName);
  // Loading blocks this thread, which would keep NATS waiting in the middle of a handshake.
  const modules = await Promise.all(names.map((name) => SERVICES[name]()));
  const services = await startTogether(modules.map(({ start }) => start(settings)));
  process.send?.('ready');
  return services;
});
