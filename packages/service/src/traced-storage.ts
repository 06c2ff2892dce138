import { Readable } from 'node:stream';
import type { Storage } from '@millrace/storage';
import { beginSpan } from '@millrace/telemetry';

/** The methods that move bytes. Each takes a key first. */
const TRACED = new Set<string | symbol>([
  'write',
  'append',
  'copy',
  'stream',
  'bytes',
] satisfies (keyof Storage)[]);

type Method = (...args: unknown[]) => unknown;

/** The same storage, whichever its back end, with a span for each transfer. */
export function tracedStorage(storage: Storage): Storage {
  return new Proxy(storage, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      const method = (member as Method).bind(target);
      return TRACED.has(name) ? withSpan(`storage ${String(name)}`, method) : method;
    },
  });
}

function withSpan(name: string, method: Method): Method {
  return (key, ...rest) => {
    const result = method(key, ...rest) as Readable | Promise<unknown>;
    const end = beginSpan(name, { 'millrace.storage.key': String(key) });
    if (result instanceof Readable) {
      // A reader that has seen enough aborts the stream, which is no failure.
      result.once('close', () => {
        end(result.errored !== null && result.errored.name !== 'AbortError');
      });
    } else {
      result.then(end.bind(null, false), end.bind(null, true));
    }
    return result;
  };
}
