// The real worker kit around a robot that misbehaves as its input's name says. It stands in for
// /file/hash, and prints what happens to it.
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileHash } from '@millrace/assembly';
import { runAlone } from '@millrace/service';
import { serveRobots } from '@millrace/worker';

const attempts = new Map();

async function* endless(signal) {
  for (;;) {
    yield Buffer.alloc(2 * 1024 * 1024);
    await sleep(200, undefined, { signal });
  }
}

async function run({ file, fields, signal }) {
  const attempt = (attempts.get(file.id) ?? 0) + 1;
  attempts.set(file.id, attempt);
  console.log(`started ${file.name}`);
  signal.addEventListener('abort', () => console.log(`aborted ${file.name}`));
  const [behaviour, amount] = file.name.split('-');
  if (behaviour === 'fails' && attempt <= Number(amount))
    throw new Error(`EIO: i/o error, read '${await file.localPath()}'`);
  if (behaviour === 'crashes') await sleep(300).then(() => process.kill(process.pid, 'SIGKILL'));
  if (behaviour === 'sleeps') await sleep(Number(amount));
  if (behaviour === 'waits') while (!existsSync(fields.gate)) await sleep(25);
  if (behaviour === 'hangs') await new Promise(() => {});
  if (behaviour === 'writes')
    return [{ name: 'endless', mime: 'text/plain', content: endless(signal) }];
  if (behaviour === 'relays') {
    const { body } = await fetch(fields.from, { signal });
    return [{ name: 'relayed', mime: 'text/plain', isLive: true, content: body }];
  }
  return [{ pass: file, meta: { attempt } }];
}

const start = serveRobots('filter', new Map([[fileHash.name, { definition: fileHash, run }]]));
await runAlone(async (settings) => {
  const service = await start(settings);
  console.log('ready');
  return service;
});
