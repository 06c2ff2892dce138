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
import { startServer, type Server } from '@millrace/testing/server';
import pMap from 'p-map';
import { formOf, post, withMillrace } from './millrace.ts';

export const MASTER_KEY = { MILLRACE_MASTER_KEY: 'a master key for this benchmark alone' };

/**
 * Running 100,000 assemblies would take half an hour, so one is run, and its log and summary are
 * stored again under new ids. No planner runs meanwhile, or it would work through all of them.
 */
export async function serverWith(count: number, dataDir: string): Promise<Server> {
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
