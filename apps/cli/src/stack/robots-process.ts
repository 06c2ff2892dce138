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
  const services = await startTogether(
    names.map(async (name) => (await SERVICES[name]()).start(settings)),
  );
  process.send?.('ready');
  return services;
});
