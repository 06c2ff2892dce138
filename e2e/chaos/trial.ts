import { Bus, LogCursor } from '@millrace/bus';
import { eventually, serveHttp } from '@millrace/testing';
import { startReceiver } from '../support/receiver.ts';
import { Customer } from './customer.ts';
import { PATIENCE_MS } from './deployment.ts';
import { digest, KINDS } from './workload.ts';

/** At once, where jest would hold it back until the end. */
export const print = (line) => process.stderr.write(`${line}\n`);

const outcomeOf = ({ ok, error, results }) => ({
  state: error ?? ok,
  results: Object.entries(results)
    .flatMap(([step, files]) => files.map(({ id, md5hash }) => `${step} ${id} ${md5hash}`))
    .sort(),
});

/** Sends assemblies, and judges each by what a client can see. */
export class Trial {
  accepted = [];
  counts = { ended: 0, exact: 0, notified: 0, files: 0 };
  problems = [];

  static async against(deployment) {
    const published = new Map();
    const origin = await serveHttp((request, response) => response.end(published.get(request.url)));
    const bucket = await deployment.s3.bucket();
    return Object.assign(new Trial(), {
      deployment,
      receiver: await startReceiver(),
      customer: new Customer(deployment.of('api').map(({ url }) => url)),
      bucket,
      s3: { ...bucket.credentials, host: deployment.s3Link.url },
      publish(name, content) {
        const path = `/${published.size}/${name}`;
        published.set(path, content);
        return origin + path;
      },
    });
  }

  /** `onAccepted` is called in any case. A resumable upload's last part waits for `healed`. */
  async run(kind, random, { onAccepted, healed }) {
    const { customer } = this;
    let id = 'not accepted';
    try {
      const order = await KINDS[kind](random, this);
      const { steps, files = [], resumable } = order;
      const fields = resumable && { num_expected_upload_files: files.length + 1 };
      const assembly = await customer
        .create({ steps, notify_url: this.receiver.url }, files, fields)
        .finally(onAccepted);
      this.accepted.push((id = assembly.assembly_id));
      const [updates] = await Promise.all([
        customer.follow(assembly),
        resumable && this.upload(assembly, resumable, healed),
      ]);
      await this.judge(id, order, updates);
    } catch (error) {
      onAccepted();
      this.problems.push(`${id} (${kind}): ${error.message}`);
      print(this.problems.at(-1));
    }
  }

  /** The wait keeps the assembly open, so a paused worker's second report comes before its end. */
  async upload(assembly, file, healed) {
    const { content } = file;
    const url = await this.customer.beginUpload(assembly, file);
    for (const share of [0.3, 0.6])
      await this.customer.upload(url, content.subarray(0, Math.floor(share * content.length)));
    await healed;
    await this.customer.upload(url, content);
  }

  async judge(id, { files = [], resumable, error, results, check }, updates) {
    // A replica may read from a NATS leader that has not yet learnt of its successor.
    const [status, other] = await eventually(async () => {
      const statuses = await this.customer.statuses(id);
      for (const { ok = '' } of statuses) expect(ok).not.toMatch(/UPLOADING|EXECUTING/);
      return statuses;
    });
    expect(outcomeOf(other)).toEqual(outcomeOf(status));
    this.counts.ended += 1;

    const notices = () => this.receiver.received.filter(({ status }) => status.assembly_id === id);
    await eventually(() => expect(notices()).not.toEqual([]), PATIENCE_MS);
    for (const notice of notices()) expect(outcomeOf(notice.status)).toEqual(outcomeOf(status));
    this.counts.notified += 1;

    expect(status).toMatchObject(error ? { error } : { ok: 'ASSEMBLY_COMPLETED' });
    const lengths = Object.entries(status.results).map(([step, { length }]) => [step, length]);
    expect(Object.fromEntries(lengths)).toEqual(results);
    const total = Object.values(results).reduce((sum, count) => sum + count, 0);
    expect(updates.filter((name) => name === 'assembly_result_finished')).toHaveLength(total);
    const sent = [...files, ...(resumable ? [resumable] : [])];
    expect(status.uploads.map(({ md5hash }) => md5hash).sort()).toEqual(
      sent.map(({ content }) => digest('md5', content)).sort(),
    );
    await check?.(status);
    this.counts.exact += 1;
    this.counts.files += total;
  }

  /** From the logs on NATS: how often a job was reported again, which shows that the faults bit. */
  async countRepeatedReports() {
    const { nats, masterKey } = this.deployment;
    const bus = await Bus.connect({
      nats: { urls: nats.map(({ url }) => url) },
      name: 'chaos',
      masterKey,
      openStorage: () => undefined,
    });
    const jobIds = [];
    const note = ({ events }) =>
      jobIds.push(...events.filter(({ type }) => type === 'reported').map(({ jobId }) => jobId));
    try {
      for (const id of this.accepted) await new LogCursor(bus.log, id, note).catchUp();
    } finally {
      await bus.close();
    }
    return jobIds.length - new Set(jobIds).size;
  }
}
