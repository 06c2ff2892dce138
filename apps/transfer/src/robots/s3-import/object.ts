import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import { AssemblyError, MAX_SIGNED_SECONDS } from '@millrace/assembly';
import { stubOf, type Stub } from '@millrace/remote';
import type { RangeResponse, RangeSource } from '../../importing/ranges.ts';
import type { Bucket } from '../../s3/bucket.ts';
import type { Subject } from '../../s3/failure.ts';

/** One object to download. */
export class RemoteObject implements RangeSource {
  private readonly subject: Subject;
  /** Of the first reply, so that all ranges come from one version. */
  private etag: string | undefined;

  constructor(
    private readonly bucket: Bucket,
    private readonly key: string,
  ) {
    const name = JSON.stringify(posix.basename(key));
    this.subject = bucket.subject(`${name} could not be imported`, key);
  }

  async open(range?: string): Promise<RangeResponse> {
    const { bucket } = this;
    const request = {
      Bucket: bucket.address.bucket,
      Key: this.key,
      Range: range && `bytes=${range}`,
      IfMatch: this.etag,
    };
    const reply = await bucket.attempt(this.subject, () =>
      bucket.client.send(new bucket.sdk.GetObjectCommand(request), {
        abortSignal: bucket.run.signal,
      }),
    );
    this.etag = reply.ETag;
    return {
      status: reply.$metadata.httpStatusCode ?? 200,
      headers: {
        'content-length': String(reply.ContentLength),
        'content-range': reply.ContentRange,
      },
      body: reply.Body as Readable,
    };
  }

  async stub(): Promise<Stub> {
    const { bucket, key } = this;
    const head = new bucket.sdk.HeadObjectCommand({ Bucket: bucket.address.bucket, Key: key });
    const { ETag: version = null, ContentLength: size = 0 } = await bucket.attempt(
      this.subject,
      () => bucket.client.send(head, { abortSignal: bucket.run.signal }),
    );
    const url = await bucket.signedUrl(key, MAX_SIGNED_SECONDS);
    const { origin, pathname } = new URL(url);
    return stubOf([origin, pathname], size, { url, headers: {}, version, hasRanges: true });
  }

  async *read({ body }: RangeResponse): AsyncIterable<Buffer> {
    try {
      yield* body;
    } catch (error) {
      throw this.bucket.failure(error, this.subject);
    }
  }

  refusal(cause: string): AssemblyError {
    const { headline, detail } = this.subject;
    return new AssemblyError(this.bucket.robot.errors.failure, `${headline}: ${cause}.`, {
      detail,
    });
  }
}
