import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Deployment } from './deployment.ts';
import { FAULTS } from './faults.ts';
import { Random } from './random.ts';
import { print, Trial } from './trial.ts';
import { KINDS } from './workload.ts';

const ASSEMBLIES = Number(process.env.CHAOS_ASSEMBLIES ?? 1000);
const SEED = process.env.CHAOS_SEED ?? '1';
/** Every fault comes at least once, however few the assemblies. */
const ROUNDS = Math.max(Object.keys(FAULTS).length, Math.round(ASSEMBLIES / 25));
/** A round starts while at most this many assemblies of earlier ones are under way. */
const BACKLOG = 25;
const HOUR_MS = 3600_000;

const deployment = new Deployment();
let hasPassed = false;

afterAll(async () => {
  await deployment.stop();
  if (hasPassed) return;
  const folder = mkdtempSync(join(tmpdir(), 'millrace-chaos-'));
  for (const [name, text] of deployment.logs()) writeFileSync(join(folder, `${name}.log`), text);
  print(`What each process printed is in ${folder}.`);
});

/** `count` names, in shuffled runs that each hold all of them. */
function dealt(names, count, random) {
  const runs = Array.from({ length: Math.ceil(count / names.length) }, () =>
    random.shuffled(names),
  );
  return runs.flat().slice(0, count);
}

/** Sends some assemblies at once, and strikes when a drawn number of them has been accepted. */
async function playRound(trial, fault, kinds, random, underWay) {
  let strike;
  const healed = new Promise((resolve) => (strike = resolve)).then(() =>
    FAULTS[fault](deployment, random, random.between(500, 2500)),
  );
  let toGo = random.between(1, Math.ceil(kinds.length / 2));
  const onAccepted = () => --toGo === 0 && strike();
  for (const [index, kind] of kinds.entries()) {
    const run = trial.run(kind, new Random(random.name, index), { onAccepted, healed });
    underWay.add(run);
    void run.then(() => underWay.delete(run));
  }
  await healed;
}

it(
  `loses nothing of ${ASSEMBLIES} assemblies to ${ROUNDS} faults (seed ${SEED})`,
  async () => {
    const startedAt = Date.now();
    const seconds = () => Math.round((Date.now() - startedAt) / 1000);
    await deployment.start();
    const trial = await Trial.against(deployment);
    const schedule = new Random(SEED);
    const faults = dealt(Object.keys(FAULTS), ROUNDS, schedule);
    const kinds = dealt(Object.keys(KINDS), ASSEMBLIES, schedule);
    const underWay = new Set();
    for (const [round, fault] of faults.entries()) {
      while (underWay.size > BACKLOG) await Promise.race(underWay);
      print(`${seconds()} s: ${fault}; ${trial.counts.exact} done, ${trial.problems.length} wrong`);
      const share = kinds.splice(0, Math.ceil(kinds.length / (ROUNDS - round)));
      await playRound(trial, fault, share, new Random(SEED, round), underWay);
      expect(deployment.dead().map(({ name }) => name)).toEqual([]);
    }
    await Promise.all(underWay);

    const { accepted, counts, customer, receiver, problems } = trial;
    const table = {
      'Assemblies accepted': accepted.length,
      'With one final state': counts.ended,
      'With exactly the expected results': counts.exact,
      'With at least one notification': counts.notified,
      'Results checked': counts.files,
      'Notifications received': receiver.received.length,
      'Jobs reported again, and ignored': await trial.countRepeatedReports(),
      'Requests that the client repeated': customer.repeats,
      Faults: faults.length,
      Seconds: seconds(),
    };
    for (const [name, count] of Object.entries(table)) print(`${name.padEnd(36)}${count}`);
    expect(problems).toEqual([]);
    expect([counts.ended, counts.exact, counts.notified]).toEqual(Array(3).fill(ASSEMBLIES));
    hasPassed = true;
  },
  2 * HOUR_MS,
);
