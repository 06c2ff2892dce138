import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { tempDir } from '@millrace/testing';
import { tool } from '../../../test/archives.ts';
import { MIB, noise } from '../../../test/content.ts';
import { entryOf } from '../../../test/inputs.ts';
import { gzip } from './deflate/gzip.ts';
import type { Entry } from './entry.ts';
import { tar } from './tar.ts';
import { zip } from './zip/zip.ts';

type Writer = (entries: Entry[], signal: AbortSignal) => AsyncGenerator<Buffer>;

const writers: Record<string, Writer> = {
  zip: (entries, signal) => zip(entries, { level: 1, protection: undefined }, signal),
  tar,
  'tar.gz': (entries, signal) => gzip(tar(entries, signal), 1),
};
const never = new AbortController().signal;
const block = noise(MIB);

/** 10 GiB, and a count of the blocks that were read. `onRead` gets that count. */
function source(files: number, onRead?: (reads: number) => void) {
  const counter = { reads: 0 };
  const entries = Array.from({ length: files }, (_, index) =>
    entryOf(`file-${index}`, (10_240 / files) * MIB, (length) => {
      counter.reads++;
      onRead?.(counter.reads);
      return block.subarray(0, length);
    }),
  );
  return { entries, counter };
}

async function readsOnceQuiet(counter: { reads: number }): Promise<number> {
  for (let before = -1; before !== counter.reads; await setTimeout(50)) before = counter.reads;
  return counter.reads;
}

describe.each(Object.entries(writers))('%s', (_, write) => {
  describe.each([1, 10_240])('of %d files', (files) => {
    it('reads only a little ahead of its consumer, and stops with it', async () => {
      const { entries, counter } = source(files);
      const chunks = write(entries, never);
      for (let taken = 0; taken < 3; taken++) await chunks.next();
      expect(await readsOnceQuiet(counter)).toBeLessThan(200);
      await chunks.return(undefined);
      expect(await readsOnceQuiet(counter)).toBeLessThan(200);
    });

    it('stops reading when aborted, and throws the reason', async () => {
      const controller = new AbortController();
      const reason = new Error('cancelled');
      const { entries, counter } = source(files, (reads) => {
        if (reads === 12) controller.abort(reason);
      });
      await expect(buffer(write(entries, controller.signal))).rejects.toBe(reason);
      expect(await readsOnceQuiet(counter)).toBe(12);
    });

    it('fails with the error of a read', async () => {
      const { entries } = source(files, (reads) => {
        if (reads >= 12) throw new Error('disk fault');
      });
      await expect(buffer(write(entries, never))).rejects.toThrow('disk fault');
    });
  });

  it('fails where storage holds less than it should', async () => {
    const entries = [entryOf('cut.txt', 100, () => Buffer.alloc(99))];
    await expect(buffer(write(entries, never))).rejects.toThrow('"cut.txt"');
  });
});

it('writes ZIP64 records for more than 65,535 entries', async () => {
  const entries = Array.from({ length: 65_537 }, (_, index) => entryOf(`${index}`, 0, noise));
  const path = join(tempDir(), 'many.zip');
  const chunks = [];
  for await (const chunk of writers.zip(entries, never)) chunks.push(chunk);
  writeFileSync(path, Buffer.concat(chunks));
  expect(tool('unzip', '-Z', '-t', path)).toMatch(/^65537 files/);
  expect(tool('7zz', 't', path)).toMatch(/Files: 65537/);
  expect(tool('unzip', '-Z', '-T', path, '65536')).toContain('20240229.131416');
});
