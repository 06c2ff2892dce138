import type { ParamsOf, S3Import } from '@millrace/assembly';
import type { Bucket } from '../../s3/bucket.ts';

type Params = ParamsOf<S3Import>;

/** The keys of a folder's files in order; with `recursive`, one page of all those below it. */
export async function* keysIn(
  bucket: Bucket,
  folder: string,
  params: Params,
): AsyncIterable<string> {
  const { recursive, page_number: page, files_per_page: pageSize } = params;
  const [first, end] = recursive ? [(page - 1) * pageSize, page * pageSize] : [0, Infinity];
  let position = 0;
  for await (const key of list(bucket, folder, params)) {
    // Consoles mark a folder with an empty object whose key ends in a slash.
    if (key.endsWith('/')) continue;
    if (position++ >= first) yield key;
    if (position === end) return;
  }
}

async function* list(bucket: Bucket, folder: string, params: Params): AsyncIterable<string> {
  const subject = bucket.subject('A folder could not be listed', folder);
  let token: string | undefined;
  do {
    const query = {
      Bucket: bucket.address.bucket,
      Prefix: folder,
      Delimiter: params.recursive ? undefined : '/',
      StartAfter: params.start_file_name?.replace(/^\/+/, ''),
      ContinuationToken: token,
    };
    const { Contents: objects = [], NextContinuationToken: next } = await bucket.attempt(
      subject,
      () =>
        bucket.client.send(new bucket.sdk.ListObjectsV2Command(query), {
          abortSignal: bucket.run.signal,
        }),
    );
    yield* objects.flatMap(({ Key: key }) => key ?? []);
    token = next;
  } while (token);
}
