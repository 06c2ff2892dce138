import type { Location, ParamsOf, S3Store } from '@millrace/assembly';
import type { Robot } from '@millrace/worker';
import { encodePath, storePathOf } from '../../remote-path.ts';
import { Bucket } from '../../s3/bucket.ts';
import { objectHeaders } from './headers.ts';
import { upload } from './upload.ts';

export default function storeOf(robot: S3Store): Robot<S3Store> {
  return async (run) => {
    const { params, file } = run;
    const { validation } = robot.errors;
    const key = storePathOf(params.path, file, validation).replace(/^\//, '');
    const headers = objectHeaders(params, file.mime, validation);
    const bucket = await Bucket.open(robot, run);
    const { VersionId: version } = await bucket.attempt(
      bucket.subject(`${JSON.stringify(file.name)} could not be stored`, key),
      () => upload(bucket, { file, key, headers, sendsMd5: params.check_integrity }),
    );
    const location = await locationOf(bucket, key, params);
    return [{ pass: file, location, meta: version ? { version_id: version } : {} }];
  };
}

async function locationOf(
  bucket: Bucket,
  key: string,
  { url_prefix: written, sign_urls_for: expiresIn }: ParamsOf<S3Store>,
): Promise<Location> {
  const { address } = bucket;
  const prefix = written
    ?.replace(/{(bucket|space)}/g, address.bucket)
    .replaceAll('{region}', address.region);
  const url = (prefix ?? address.urlPrefix) + encodePath(key);
  // An endpoint that was reached by HTTP can't be assumed to speak HTTPS.
  const location = { url, ssl_url: prefix ? url.replace(/^http:/, 'https:') : url };
  if (expiresIn === 0) return location;

  const signed = await bucket.signedUrl(key, expiresIn);
  return { ...location, signed_url: signed, signed_ssl_url: signed };
}
