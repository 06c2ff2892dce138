import { setTimeout as sleep } from 'node:timers/promises';
import { leaderOf } from '@millrace/testing';
import { ACK_WAIT_MS, PATIENCE_MS, WORKERS } from './deployment.ts';

async function kill(victim, durationMs) {
  await victim.program.stop('SIGKILL');
  await sleep(durationMs);
  await victim.start();
  await victim.ready(PATIENCE_MS);
}

/** For longer than the ack wait, so that its work goes to another, and is then done twice. */
async function pause(victim, durationMs) {
  victim.program.child.kill('SIGSTOP');
  await sleep(ACK_WAIT_MS + durationMs);
  victim.program.child.kill('SIGCONT');
  await victim.ready(PATIENCE_MS);
}

async function interrupt(link, durationMs) {
  link.cut();
  await sleep(durationMs);
  link.mend();
}

const replicaOf = (services) => (deployment, random) =>
  random.pick(deployment.of(random.pick(services)));

const VICTIMS = {
  worker: replicaOf(WORKERS),
  planner: replicaOf(['planner']),
  api: replicaOf(['api']),
  notifier: replicaOf(['notifier']),
  // A follower's loss would hardly be felt.
  NATS: ({ nats }, random) => leaderOf(nats, random.pick(['MILLRACE_LOG', 'MILLRACE_JOBS'])),
};

/** Each resolves when what it broke works again. */
export const FAULTS = {
  ...Object.fromEntries(
    Object.entries(VICTIMS).flatMap(([name, choose]) =>
      [kill, pause].map((harm) => [
        `${harm.name} ${name}`,
        async (deployment, random, durationMs) =>
          harm(await choose(deployment, random), durationMs),
      ]),
    ),
  ),
  'interrupt S3': ({ s3Link }, _, durationMs) => interrupt(s3Link, durationMs),
};
