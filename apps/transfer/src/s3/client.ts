import { pipeline, Transform, type Readable } from 'node:stream';
import type { S3Client } from '@aws-sdk/client-s3';
import { EgressRefusal, type Egress, type OutboundRequest } from '@millrace/egress';
import type { Address } from './address.ts';

export type Sdk = typeof import('@aws-sdk/client-s3');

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

/** The SDK looks up each option that it isn't given in the machine's environment and AWS files. */
const NOTHING_FROM_THE_MACHINE = {
  authSchemePreference: ['sigv4'],
  defaultsMode: 'standard',
  disableClockSkewCorrection: false,
  disableS3ExpressSessionAuth: true,
  ignoreConfiguredEndpointUrls: true,
  maxAttempts: 3,
  requestChecksumCalculation: 'WHEN_REQUIRED',
  responseChecksumValidation: 'WHEN_REQUIRED',
  retryMode: 'standard',
  sigv4aSigningRegionSet: ['*'],
  useArnRegion: false,
  useDualstackEndpoint: false,
  useFipsEndpoint: false,
  userAgentAppId: 'millrace',
} satisfies ConstructorParameters<typeof S3Client>[0];

/** On first use, since it is large and many servers never need it. */
export function loadSdk(): Promise<Sdk> {
  // It would warn on Node 20 about its later versions, and ours is pinned.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return import('@aws-sdk/client-s3');
}

/** It holds no sockets: its requests go through the guard, which pools connections for all. */
export function createClient(sdk: Sdk, address: Address, egress: Egress): S3Client {
  return new sdk.S3Client({
    ...NOTHING_FROM_THE_MACHINE,
    endpoint: address.endpoint,
    region: address.region,
    forcePathStyle: address.isPathStyle,
    credentials: { ...address.credentials },
    expectContinueHeader: false,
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
