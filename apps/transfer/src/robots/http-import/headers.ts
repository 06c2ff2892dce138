import { validateHeaderName, validateHeaderValue } from 'node:http';
import { AssemblyError, isObject, type httpImport, type ParamsOf } from '@millrace/assembly';

/** They describe the connection, which is ours to manage. */
const CONNECTION_HEADERS =
  /^(connection|content-length|expect|keep-alive|transfer-encoding|upgrade)$/i;

/** An error never quotes a header, since it may be a secret. */
export function readHeaders(
  written: ParamsOf<typeof httpImport>['headers'],
): Record<string, string> {
  try {
    const isJson = typeof written === 'string' && /^\s*[[{]/.test(written);
    const items: unknown[] = [isJson ? JSON.parse(written) : written].flat();
    const pairs = items.flatMap(pairsOf).filter(([name]) => !CONNECTION_HEADERS.test(name));
    for (const [name, value] of pairs) {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    }
    return Object.fromEntries(pairs);
  } catch {
    const message = 'headers: expected each to be a valid "Name: value", or an object of them.';
    throw new AssemblyError('HTTP_IMPORT_VALIDATION', message);
  }
}

function pairsOf(item: unknown): [string, string][] {
  if (isObject(item)) return Object.entries(item).map(([name, value]) => [name, String(value)]);
  const lines = String(item)
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '');
  return lines.map((line) => {
    const [, name = '', value = ''] = /^([^:]+):(.*)$/.exec(line) ?? [];
    return [name.trim(), value.trim()];
  });
}
