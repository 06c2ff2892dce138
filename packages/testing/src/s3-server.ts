import { randomUUID } from 'node:crypto';
import type { S3Client } from '@aws-sdk/client-s3';
import { PYTHON } from './python.ts';
import { SWIFT_PROGRAM } from './s3-swift.ts';
import { Program } from './server.ts';
import { tempDir } from './temp-dir.ts';

const REGION = 'us-east-1';
const ACCESS = { key: 'tests:tester', secret: 'a-secret-of-the-s3-tests' };

export interface TestBucket {
  /** What a step, or its stored credentials, needs to reach it. */
  credentials: { host: string; bucket: string; key: string; secret: string };
  /** The settings of a server that keeps its files in it. */
  variables: Record<string, string>;
  put(key: string, content: Uint8Array | string): Promise<void>;
  get(key: string): Promise<{ content: Buffer; headers: Record<string, unknown> }>;
  /** How many multipart uploads are neither complete nor aborted. */
  openUploads(): Promise<number>;
}

export interface S3Connection {
  /** A new bucket with these objects. */
  bucket: (objects?: Record<string, Uint8Array | string>) => Promise<TestBucket>;
  close(): void;
}

export interface S3Server extends Pick<S3Connection, 'bucket'> {
  stop(): Promise<void>;
}

/** A real S3 server, which checks signatures. It lists five keys at a time, so listings page. */
export async function startSwift(region = REGION): Promise<{ program: Program; url: string }> {
  const args = ['-c', SWIFT_PROGRAM, tempDir(), ACCESS.key, ACCESS.secret, region];
  const program = new Program(PYTHON, args);
  const [, port = ''] = await program.prints(/Listening on (\d+)\n/);
  return { program, url: `http://127.0.0.1:${port}` };
}

/** For a benchmark, or a test that needs another region. Others take `newBucket`. */
export async function startS3(region = REGION): Promise<S3Server> {
  const { program, url } = await startSwift(region);
  const connection = await connectS3(url, region);
  return {
    bucket: connection.bucket,
    async stop() {
      connection.close();
      await program.stop();
    },
  };
}

export async function connectS3(host: string, region = REGION): Promise<S3Connection> {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const sdk = await import('@aws-sdk/client-s3');
  const client: S3Client = new sdk.S3Client({
    endpoint: host,
    region,
    forcePathStyle: true,
    credentials: { accessKeyId: ACCESS.key, secretAccessKey: ACCESS.secret },
    defaultsMode: 'standard',
    requestChecksumCalculation: 'WHEN_REQUIRED',
  });

  async function bucket(objects: Record<string, Uint8Array | string> = {}): Promise<TestBucket> {
    const Bucket = `bucket-${randomUUID()}`;
    await client.send(new sdk.CreateBucketCommand({ Bucket }));
    const made: TestBucket = {
      credentials: { host, bucket: Bucket, ...ACCESS },
      variables: {
        MILLRACE_STORAGE_URL: `s3://${Bucket}/millrace`,
        MILLRACE_S3_ENDPOINT: host,
        MILLRACE_S3_KEY: ACCESS.key,
        MILLRACE_S3_SECRET: ACCESS.secret,
      },
      async put(Key, Body) {
        await client.send(new sdk.PutObjectCommand({ Bucket, Key, Body: Buffer.from(Body) }));
      },
      async get(Key) {
        const { Body, ...headers } = await client.send(new sdk.GetObjectCommand({ Bucket, Key }));
        return { content: Buffer.from((await Body?.transformToByteArray()) ?? []), headers };
      },
      async openUploads() {
        const { Uploads = [] } = await client.send(new sdk.ListMultipartUploadsCommand({ Bucket }));
        return Uploads.length;
      },
    };
    for (const [key, content] of Object.entries(objects)) await made.put(key, content);
    return made;
  }

  return {
    bucket,
    close() {
      client.destroy();
    },
  };
}
