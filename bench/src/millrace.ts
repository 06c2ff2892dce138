import { createHmac, randomUUID } from 'node:crypto';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import type { AssemblyStatus } from '@millrace/assembly';
import { CREDENTIALS, Program, startServer, type Variables } from '@millrace/testing/server';

/** Runs `work` against `millrace serve` with its default settings. */
export async function withMillrace<T>(
  scratch: string,
  work: (url: string, pid: number) => Promise<T>,
  variables: Variables = {},
): Promise<T> {
  // A benchmark creates assemblies faster than a key may.
  const all = { MILLRACE_RATE_LIMIT: 0, ...variables };
  const { url, program } = await startServer(join(scratch, 'data'), all);
  return work(url, program.child.pid ?? NaN).finally(() => program.stop());
}

/** Runs `work` against one of the servers in `peers/`, in a process of its own as ours is. */
export async function withPeer<T>(
  name: string,
  args: readonly string[],
  work: (url: string) => Promise<T>,
): Promise<T> {
  const script = fileURLToPath(new URL(`peers/${name}.js`, import.meta.url));
  const program = new Program(process.execPath, [script, ...args]);
  const [, port = ''] = await program.prints(/^(\d+)$/m);
  return work(`http://127.0.0.1:${port}`).finally(() => program.stop());
}

export function paramsOf(steps: object): string {
  return JSON.stringify({ auth: { key: CREDENTIALS.key }, steps });
}

/** Saves a template, and resolves to its URL on the CDN route. */
export async function publish(url: string, steps: object): Promise<string> {
  const name = randomUUID();
  const auth = { key: CREDENTIALS.key, expires: new Date(Date.now() + 60_000).toISOString() };
  const params = JSON.stringify({ auth, name, template: { steps } });
  const signature = createHmac('sha1', CREDENTIALS.secret).update(params).digest('hex');
  const body = new URLSearchParams({ params, signature });
  const response = await fetch(`${url}/templates`, { method: 'POST', body });
  if (!response.ok) throw new Error(await response.text());
  return `${url}/cdn/default/${name}`;
}

export interface Body {
  type: string;
  bytes: Buffer;
}

/** Encoded ahead of time, so that the client's work stays out of the figures. */
export async function formOf(
  steps: object,
  files: readonly (readonly [string, Uint8Array])[],
): Promise<Body> {
  const form = new FormData();
  form.set('params', paramsOf(steps));
  for (const [name, content] of files) form.append('file', new Blob([content]), name);
  const encoded = new Response(form);
  const type = encoded.headers.get('content-type') ?? '';
  return { type, bytes: Buffer.from(await encoded.arrayBuffer()) };
}

const agent = new Agent({ keepAlive: true });

export function post(url: string, { type, bytes }: Body): Promise<string> {
  return new Promise((resolve, reject) => {
    const headers = { 'Content-Type': type, 'Content-Length': bytes.length };
    request(url, { method: 'POST', headers, agent }, (response) => {
      text(response).then(resolve, reject);
    })
      .on('error', reject)
      .end(bytes);
  });
}

/** A figure counts only if the work was done. */
export function resultsOf(
  reply: string,
  step: string,
  expected: number,
): AssemblyStatus['uploads'] {
  const status = JSON.parse(reply) as Partial<AssemblyStatus>;
  const files = status.results?.[step] ?? [];
  if (status.ok === 'ASSEMBLY_COMPLETED' && files.length === expected) return files;
  throw new Error(`Expected ${expected} results of "${step}", got: ${reply.slice(0, 500)}`);
}
