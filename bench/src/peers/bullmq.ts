// The three steps of the `small-flow` case as a BullMQ flow, behind an upload that is not even
// parsed. Producer and workers share a process, which is the quickest way to run them.
import { createWriteStream } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ZipArchive } from 'archiver';
import { FlowProducer, QueueEvents, Worker, type FlowJob } from 'bullmq';
import { fileTypeFromFile } from 'file-type';
import sharp from 'sharp';

const [folder = '.', redisPort] = process.argv.slice(2);
const connection = { host: '127.0.0.1', port: Number(redisPort) };
const JOBS_AT_ONCE = 16;

const STEPS: Record<string, (path: string) => Promise<string>> = {
  async filter(path) {
    const type = await fileTypeFromFile(path);
    if (!type?.mime.startsWith('image/')) throw new Error('Declined');
    return path;
  },
  async preview(path) {
    await sharp(path).autoOrient().resize(100, 100, { fit: 'inside' }).toFile(`${path}.jpg`);
    return `${path}.jpg`;
  },
  async pack(path) {
    const archive = new ZipArchive({ zlib: { level: 6 } });
    archive.file(path, { name: 'photo.jpg' }).file(`${path}.jpg`, { name: 'preview.jpg' });
    await Promise.all([pipeline(archive, createWriteStream(`${path}.zip`)), archive.finalize()]);
    return `${path}.zip`;
  },
};

for (const [name, step] of Object.entries(STEPS)) {
  new Worker<string>(name, ({ data }) => step(data), { connection, concurrency: JOBS_AT_ONCE });
}
const [flows, ends] = [new FlowProducer({ connection }), new QueueEvents('pack', { connection })];
await ends.waitUntilReady();
let count = 0;

async function handle(request: IncomingMessage): Promise<unknown> {
  const path = join(folder, `upload-${count++}`);
  await pipeline(request, createWriteStream(path));
  const jobOf = (name: string, children?: FlowJob[]): FlowJob => ({
    name,
    queueName: name,
    data: path,
    children,
  });
  const { job } = await flows.add(jobOf('pack', [jobOf('preview', [jobOf('filter')])]));
  return job.waitUntilFinished(ends);
}

const server = createServer((request, response) => {
  void handle(request).then((zip) => response.end(JSON.stringify({ zip })));
}).listen(0, '127.0.0.1', () => {
  console.log(String((server.address() as AddressInfo).port));
});
