import type { S3Client } from '@aws-sdk/client-s3';
import { S3_REGION, type S3Connection, type S3Import } from '@millrace/assembly';
import type { Egress } from '@millrace/egress';
import { loadSdk, type S3Fault, type Sdk } from '@millrace/storage';
import { addressOf, type Address } from './address.ts';
import { createClient } from './client.ts';
import { s3ErrorOf, type Subject } from './failure.ts';

type Owner = Pick<S3Import, 'vendor' | 'errors'>;

interface Run {
  params: S3Connection;
  egress: Egress;
  signal: AbortSignal;
}

/** One job's connection to a bucket. */
export class Bucket {
  address: Address;
  client: S3Client;

  private constructor(
    readonly sdk: Sdk,
    readonly robot: Owner,
    readonly run: Run,
  ) {
    this.address = addressOf(robot.vendor, run.params, robot.errors.validation);
    this.client = createClient(sdk, this.address, run.egress);
  }

  static async open(robot: Owner, run: Run): Promise<Bucket> {
    return new Bucket(await loadSdk(), robot, run);
  }

  subject(headline: string, key: string): Subject {
    return {
      headline,
      detail: `It is ${JSON.stringify(key)} in the bucket ${this.address.bucket}.`,
    };
  }

  /** Does `work`, and once more if the server says that the bucket is in another region. */
  async attempt<T>(subject: Subject, work: () => Promise<T>): Promise<T> {
    try {
      return await work().catch((error: unknown) => {
        if (this.followRegion(error as S3Fault)) return work();
        throw error;
      });
    } catch (error) {
      throw this.failure(error, subject);
    }
  }

  /** Lets anyone download `key` for that long. It shows the access key and the session token. */
  async signedUrl(key: string, expiresIn: number): Promise<string> {
    const { getSignedUrl } = await import('@aws-sdk/s3-request-presigner');
    const get = new this.sdk.GetObjectCommand({ Bucket: this.address.bucket, Key: key });
    return getSignedUrl(this.client, get, { expiresIn });
  }

  failure(error: unknown, subject: Subject): Error {
    this.run.signal.throwIfAborted();
    return s3ErrorOf(error, subject, this.robot.errors);
  }

  private followRegion({ $response }: S3Fault): boolean {
    const region = $response?.headers?.['x-amz-bucket-region'];
    if (!region || region === this.address.region || !S3_REGION.test(region)) return false;
    const { vendor, errors } = this.robot;
    const moved = { ...this.run.params, bucket_region: region };
    this.address = addressOf(vendor, moved, errors.validation);
    this.client = createClient(this.sdk, this.address, this.run.egress);
    return true;
  }
}
