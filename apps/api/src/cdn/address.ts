import { AssemblyError, type JsonObject } from '@millrace/assembly';

export const CDN_PATH = '/cdn/';

/** They say who may have a reply, not what it is. */
const PROOF = new Set(['sig', 'exp', 'auth_key']);

export type Query = readonly (readonly [name: string, value: string])[];

/** A URL of the CDN route, taken apart. */
export interface Address {
  workspace: string;
  template: string;
  input: string;
  query: Query;
  /** `{workspace}/{template}/{input}` and the query, in the bytes that arrived. */
  raw: { path: string; query: string };
}

/** What follows `/cdn/`, or null for a request that is not for this route. */
export function cdnPartOf(url: string, host: string, domain: string | undefined): string | null {
  if (domain) {
    const name = host.replace(/:\d+$/, '').toLowerCase();
    if (name.endsWith(`.${domain}`)) return name.slice(0, -domain.length - 1) + url;
  }
  return url.startsWith(CDN_PATH) ? url.slice(CDN_PATH.length) : null;
}

export function readAddress(part: string): Address {
  const mark = part.indexOf('?');
  const [path, query] = mark === -1 ? [part, ''] : [part.slice(0, mark), part.slice(mark + 1)];
  const [workspace = '', template = '', ...segments] = path.split('/');
  const input = segments.join('/');
  return {
    workspace: decode(workspace),
    template: decode(template),
    input: decode(input),
    query: query ? [...new URLSearchParams(query)] : [],
    raw: { path: `${workspace}/${template}/${input}`, query },
  };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new AssemblyError('INVALID_INPUT_ERROR', 'The path is not percent-encoded UTF-8.');
  }
}

export function pathOf({ workspace, template, input }: Omit<Address, 'query' | 'raw'>): string {
  return [workspace, template, input].map(encodeURIComponent).join('/');
}

export function valueOf(query: Query, name: string): string | undefined {
  return query.find(([key]) => key === name)?.[1];
}

export function withoutProof(query: Query): Query {
  return query.filter(([name]) => !PROOF.has(name));
}

/** By name; the values of one name keep their order. */
export function sorted(query: Query): Query {
  return query.toSorted(([a], [b]) => (a < b ? -1 : Number(a > b)));
}

export function textOf(query: Query): string {
  return new URLSearchParams(query as [string, string][]).toString();
}

/** `changes` take the place of all values of their names, and come last. */
export function changed(query: Query, changes: Query): Query {
  return [...query.filter(([name]) => valueOf(changes, name) === undefined), ...changes];
}

/** A repeated parameter is an array. */
export function fieldsOf(input: string, query: Query): JsonObject {
  const values = new Map<string, string[]>();
  for (const [name, value] of query) values.set(name, [...(values.get(name) ?? []), value]);
  const fields = [...values].map(([name, all]) => [name, all.length > 1 ? all : all[0]] as const);
  return { ...Object.fromEntries(fields), input };
}
