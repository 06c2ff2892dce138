import { randomId } from '@millrace/assembly';
import {
  eventually,
  FaultyLink,
  freePort,
  Program,
  serverVariables,
  startNatsCluster,
  startS3,
  tempDir,
} from '@millrace/testing';

export const WORKERS = ['transfer', 'filter', 'compress', 'preview'];
export const ACK_WAIT_MS = 3000;
/** It only bounds how long a run takes to fail. */
export const PATIENCE_MS = 300_000;

const SERVICES = ['api', 'planner', 'notifier', ...WORKERS];

const hasEnded = ({ child }) => child.exitCode !== null || child.signalCode !== null;

/** One process of a service. Each start has a new data folder, as a new container would. */
class Replica {
  constructor(service, name, variables) {
    Object.assign(this, { service, name, variables, earlierOutput: '' });
  }

  get url() {
    return `http://127.0.0.1:${this.variables.MILLRACE_PORT}`;
  }

  start() {
    this.earlierOutput += this.program?.output ?? '';
    const variables = { ...serverVariables(tempDir()), ...this.variables };
    this.program = new Program(process.execPath, [`apps/${this.service}/dist/main.js`], variables);
  }

  async ready() {
    const probe = `http://127.0.0.1:${this.variables.MILLRACE_MONITOR_PORT}/readyz`;
    const { program } = this;
    await eventually(async () => {
      if (!hasEnded(program)) expect((await fetch(probe)).status).toBe(200);
    }, PATIENCE_MS);
    if (hasEnded(program)) throw new Error(`${this.name} ended: ${this.program.output}`);
  }
}

/** Three NATS servers, an S3 server behind a link that can be cut, and two of each service. */
export class Deployment {
  masterKey = randomId();
  nats = [];
  replicas = [];

  async start() {
    await Promise.all([
      startNatsCluster().then((nodes) => (this.nats = nodes)),
      startS3().then((s3) => (this.s3 = s3)),
    ]);
    const storage = await this.s3.bucket();
    this.s3Link = await FaultyLink.to(storage.credentials.host);
    const shared = {
      ...storage.variables,
      MILLRACE_S3_ENDPOINT: this.s3Link.url,
      MILLRACE_NATS_URL: this.nats.map(({ url }) => url).join(','),
      MILLRACE_NATS_REPLICAS: 3,
      MILLRACE_MASTER_KEY: this.masterKey,
      MILLRACE_OUTBOUND_ALLOW: '127.0.0.1',
      MILLRACE_ACK_WAIT_SECONDS: ACK_WAIT_MS / 1000,
      MILLRACE_NOTIFY_RETRY_SECONDS: 1,
      // One job may meet fault after fault here, and each costs it an attempt or several.
      MILLRACE_JOB_ATTEMPTS: 20,
    };
    for (const service of SERVICES) {
      for (const number of [1, 2]) {
        const ports = { MILLRACE_PORT: await freePort(), MILLRACE_MONITOR_PORT: await freePort() };
        this.replicas.push(new Replica(service, `${service}-${number}`, { ...shared, ...ports }));
      }
    }
    for (const replica of this.replicas) replica.start();
    await Promise.all(this.replicas.map((replica) => replica.ready()));
  }

  of(service) {
    return this.replicas.filter((replica) => replica.service === service);
  }

  /** Those that are not running now. */
  dead() {
    return [...this.nats, ...this.replicas].filter(({ program }) => hasEnded(program));
  }

  /** What each process has printed, by its name. */
  logs() {
    return [...this.nats, ...this.replicas].map(({ name, earlierOutput = '', program }) => [
      name,
      earlierOutput + (program?.output ?? ''),
    ]);
  }

  async stop() {
    const programs = [...this.replicas, ...this.nats].map(({ program }) => program);
    await Promise.all(programs.map((program) => program?.stop('SIGKILL')));
    this.s3Link?.close();
    await this.s3?.stop();
  }
}
