import { createHmac } from 'node:crypto';
import {
  isObject,
  messageOf,
  type AssemblyStatus,
  type JsonObject,
  type StatusHead,
} from '@millrace/assembly';
import { multipart, type Upload } from './multipart.ts';

export interface Credentials {
  key: string;
  /** Without it, requests are unsigned and the status leaves out the explanations. */
  secret: string | undefined;
}

/** A refused request has only the head of a status. */
export type Reply = StatusHead & Partial<AssemblyStatus>;

export interface Submission {
  params: JsonObject;
  fields: readonly (readonly [string, string])[];
  uploads: readonly Upload[];
  signal: AbortSignal;
  onProgress: (sentBytes: number, totalBytes: number) => void;
}

const SIGNATURE_LIFE_MS = 3600_000;

export class ApiClient {
  constructor(
    private readonly endpoint: string,
    private readonly credentials: Credentials,
  ) {}

  create(id: string, { params, fields, uploads, signal, onProgress }: Submission): Promise<Reply> {
    const { contentType, length, chunks } = multipart([...this.sign(params), ...fields], uploads);
    async function* counted(): AsyncIterable<Uint8Array> {
      let sent = 0;
      for await (const chunk of chunks) {
        yield chunk;
        onProgress((sent += chunk.length), length);
      }
    }
    return this.call(`/assemblies/${id}?redirect=false`, {
      method: 'POST',
      headers: { 'Content-Type': contentType, 'Content-Length': String(length) },
      body: counted(),
      duplex: 'half',
      // To be able to follow a redirect, fetch would keep the whole body in memory.
      redirect: 'error',
      signal,
    });
  }

  read(id: string): Promise<Reply> {
    return this.call(`/assemblies/${id}?${new URLSearchParams(this.sign({})).toString()}`);
  }

  cancel(id: string): Promise<Reply> {
    return this.call(`/assemblies/${id}`, { method: 'DELETE' });
  }

  /** Calls a route that needs the secret, and throws if it refuses. */
  async manage<T>(
    method: 'GET' | 'POST' | 'PUT' | 'DELETE',
    path: string,
    params: JsonObject = {},
  ): Promise<T> {
    const form = new URLSearchParams(this.sign(params));
    const reply = await (method === 'GET'
      ? this.call(`${path}?${form.toString()}`)
      : this.call(path, { method, body: form }));
    if (reply.error) throw new Error(`${reply.error}: ${reply.message}`);
    return reply as T;
  }

  private sign(params: JsonObject): [string, string][] {
    const { key, secret } = this.credentials;
    const expires = new Date(Date.now() + SIGNATURE_LIFE_MS).toISOString();
    const auth = { ...(isObject(params.auth) && params.auth), key, expires };
    const text = JSON.stringify({ ...params, auth });
    if (!secret) return [['params', text]];
    const signature = `sha384:${createHmac('sha384', secret).update(text).digest('hex')}`;
    return Object.entries({ params: text, signature });
  }

  private async call(path: string, init?: RequestInit): Promise<Reply> {
    const response = await fetch(this.endpoint + path, init).catch((error: unknown) => {
      const cause = messageOf((error as Error).cause ?? error);
      throw new Error(`The request to ${this.endpoint} failed: ${cause}`);
    });
    const reply: unknown = await response.json().catch(() => undefined);
    if (isObject(reply) && (reply.ok ?? reply.error)) return reply as unknown as Reply;
    throw new Error(`${this.endpoint} answered HTTP ${response.status}, and not as Millrace does.`);
  }
}
