import { LRUCache } from 'lru-cache';
import type { MediaTarget } from '../media-file.ts';
import type { LogEntry } from './command.ts';

interface Finding {
  log: readonly LogEntry[];
}

/** ffprobe takes a broken connection for the end of the file, and reports what it has. */
const BROKEN_READ = /I\/O error|Input\/output error|Connection|HTTP error|reconnect|partial file/i;

const known = new LRUCache<string, Finding>({
  max: 500,
  maxSize: 16 * 1024 * 1024,
  sizeCalculation: (finding) => JSON.stringify(finding).length,
});
const pending = new Map<string, { finding: Promise<Finding>; signal: AbortSignal }>();

/**
 * Starting ffprobe costs more than what it does, and an upload, each step that uses it and each of
 * its segments all ask the same `question`. So the process keeps the answer, which callers must not
 * change. Those that ask at once share one run. It reads through the first caller's job, so if that
 * job is aborted, the next caller starts anew.
 */
export async function remember<T extends Finding>(
  { file, signal }: MediaTarget,
  question: readonly string[],
  find: () => Promise<T>,
): Promise<T> {
  if (!file.identity) return find();
  const key = JSON.stringify([file.identity, ...question]);
  for (let shared = pending.get(key); shared; shared = pending.get(key)) {
    try {
      return (await unlessAborted(shared.finding, signal)) as T;
    } catch (error) {
      if (signal.aborted || !shared.signal.aborted) throw error;
    }
  }
  const remembered = known.get(key);
  if (remembered) return remembered as T;
  const finding = find()
    .then((found) => {
      if (!found.log.some(({ text }) => BROKEN_READ.test(text))) known.set(key, found);
      return found;
    })
    .finally(() => pending.delete(key));
  pending.set(key, { finding, signal });
  return finding;
}

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      reject(signal.reason as Error);
    };
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => {
      signal.removeEventListener('abort', abort);
    });
  });
}
