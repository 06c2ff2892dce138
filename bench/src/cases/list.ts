import { createHmac } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  History,
  randomId,
  summarize,
  type AssemblyEvent,
  type AssemblyStatus,
  type Opened,
} from '@millrace/assembly';
import { Bus, LogCursor } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { DiskStorage } from '@millrace/storage';
import { CREDENTIALS, startServer, type Server } from '@millrace/testing/server';
import pMap from 'p-map';
import { interleave, medianOf, type Case } from '../measure.ts';
import { formOf, post, withMillrace } from '../millrace.ts';

const MASTER_KEY = { MILLRACE_MASTER_KEY: 'a master key for this benchmark alone' };

/**
 * Running 100,000 assemblies would take half an hour, so one is run, and its log and summary are
 * stored again under new ids. No planner runs meanwhile, or it would work through all of them.
 */
async function serverWith(count: number, dataDir: string): Promise<Server> {
  const body = await formOf({ kept: { robot: '/file/filter' } }, [['a.txt', Buffer.from('a')]]);
  const reply = await withMillrace(
    dataDir,
    (url) => post(`${url}/assemblies?wait=true`, body),
    MASTER_KEY,
  );
  const server = await startServer(join(dataDir, 'data'), MASTER_KEY, ['api']);
  const bus = await Bus.connect({
    nats: { urls: [await readFile(join(server.dataDir, 'nats/url'), 'utf8')] },
    name: 'bench',
    masterKey: MASTER_KEY.MILLRACE_MASTER_KEY,
    logMaxAgeMs: new Settings({}).statusRetentionMs,
    openStorage: () => new DiskStorage(dataDir),
  });
  const events: AssemblyEvent[] = [];
  const { assembly_id: firstId } = JSON.parse(reply) as AssemblyStatus;
  await new LogCursor(bus.log, firstId, (record) => events.push(...record.events)).catchUp();
  const [first, ...rest] = events as [Opened, ...AssemblyEvent[]];
  const history = new History();
  for (const event of events) history.apply(event);

  const copy = async (): Promise<void> => {
    const opened = { ...first, at: Date.now(), assembly: { ...first.assembly, id: randomId() } };
    await Promise.all([
      bus.log.append(opened.assembly.id, [opened, ...rest]),
      bus.index.add(summarize(history, opened, opened.at)),
    ]);
  };
  await pMap(Array.from({ length: count - 1 }), copy, { concurrency: 200 }).finally(() =>
    bus.close(),
  );
  return server;
}

function firstPage({ url }: Server, count: number): () => Promise<number> {
  const expires = new Date(Date.now() + 3600_000).toISOString();
  const params = JSON.stringify({ auth: { key: CREDENTIALS.key, expires } });
  const signature = createHmac('sha1', CREDENTIALS.secret).update(params).digest('hex');
  const query = new URLSearchParams({ params, signature }).toString();
  return () =>
    medianOf(100, async () => {
      const page = (await (await fetch(`${url}/assemblies?${query}`)).json()) as {
        count: number;
        items: unknown[];
      };
      if (page.count !== count || page.items.length !== 50)
        throw new Error(`The list counts ${page.count}, not ${count}.`);
    });
}

export const list: Case = async ({ scratch }) => {
  const small = await serverWith(1000, join(scratch, 'small'));
  const large = await serverWith(100_000, join(scratch, 'large'));
  try {
    const times = await interleave(5, firstPage(large, 100_000), firstPage(small, 1000));
    const work = 'The first page of 100,000 assemblies';
    return [{ work, peer: 'The same with 1,000', unit: 'ms', ...times, goal: { atMost: 2 } }];
  } finally {
    await Promise.all([small.program.stop(), large.program.stop()]);
  }
};
