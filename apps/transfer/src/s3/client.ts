import { pipeline, Transform, type Readable } from 'node:stream';
import type { S3Client } from '@aws-sdk/client-s3';
import { EgressRefusal, type Egress, type OutboundRequest } from '@millrace/egress';
import { createS3Client, type S3Address, type Sdk } from '@millrace/storage';

/** What the SDK hands its request handler. The path is encoded, and the query is not. */
export interface SdkRequest extends Pick<OutboundRequest, 'method' | 'body'> {
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query: Record<string, string>;
  headers: Record<string, string>;
}

/** The SDK holds every reply but an object's bytes in memory. A full listing is about 1 MiB. */
const MAX_DOCUMENT_BYTES = 16 * 1024 * 1024;

/** It holds no sockets: its requests go through the guard, which pools connections for all. */
export function createClient(sdk: Sdk, address: S3Address, egress: Egress): S3Client {
  return createS3Client(sdk, address, {
    maxAttempts: 3,
    requestHandler: {
      handle: (request: SdkRequest, options?: { abortSignal?: AbortSignal }) =>
        send(request, egress, options?.abortSignal),
    },
  });
}

async function send(request: SdkRequest, egress: Egress, signal?: AbortSignal): Promise<unknown> {
  const { method, protocol, hostname, port, path, query, headers, body } = request;
  const search = Object.entries(query).map((pair) => pair.map(encodeURIComponent).join('='));
  const url = `${protocol}//${hostname}${port ? `:${port}` : ''}${path}?${search.join('&')}`;
  const reply = await egress.request(url, { method, headers, body, signal });
  const isObject = method === 'GET' && !('list-type' in query) && reply.status < 300;
  return {
    response: {
      statusCode: reply.status,
      headers: Object.fromEntries(
        Object.entries(reply.headers).map(([name, value]) => [name, String(value)]),
      ),
      body: isObject ? reply.body : bounded(reply.body),
    },
  };
}

function bounded(body: Readable): Readable {
  let size = 0;
  const counter = new Transform({
    transform(chunk: Buffer, _, done): void {
      const fits = (size += chunk.length) <= MAX_DOCUMENT_BYTES;
      done(fits ? null : new EgressRefusal('its reply is too long for one of S3'), chunk);
    },
  });
  // A failure reaches the reader as the counter's error.
  return pipeline(body, counter, () => undefined);
}
