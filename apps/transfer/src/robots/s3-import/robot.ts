import { AssemblyError, splitClientPath, type ParamsOf, type S3Import } from '@millrace/assembly';
import type { Importer, Output } from '@millrace/worker';
import { inOrder, sparseContent } from '../../importing/ranges.ts';
import { upTo } from '../../importing/up-to.ts';
import { hasDotSegment } from '../../remote-path.ts';
import { Bucket } from '../../s3/bucket.ts';
import { keysIn } from './listing.ts';
import { RemoteObject } from './object.ts';

type Run = Parameters<Importer<S3Import>>[0];

export default function importerOf(robot: S3Import): Importer<S3Import> {
  return async (run) => {
    const bucket = await Bucket.open(robot, run);
    return download(bucket, await findKeys(bucket, run), run);
  };
}

/** All are found before any is fetched, so that too large a folder fails at once. */
async function findKeys(bucket: Bucket, { params, limits, warn }: Run): Promise<string[]> {
  const keys: string[] = [];
  for (const path of pathsOf(params, bucket)) {
    const before = keys.length;
    const isFolder = path === '' || path.endsWith('/');
    for await (const key of isFolder ? keysIn(bucket, path, params) : [path]) {
      if (hasDotSegment(key)) {
        warn('A file was left out, since its path has a "." or "..".', JSON.stringify(key));
      } else if (keys.push(key) > limits.maxFiles) {
        const message = `The import has over ${limits.maxFiles} files (MILLRACE_MAX_FILES).`;
        throw new AssemblyError('MAX_NUMBER_OF_FILES_EXCEEDED', message);
      }
    }
    if (keys.length === before) warn('A folder has no files to import.', JSON.stringify(path));
  }
  return keys;
}

function pathsOf({ path }: ParamsOf<S3Import>, { robot }: Bucket): string[] {
  const paths = [path].flat().map((written) => written.replace(/^\/+/, ''));
  const faulty = paths.find((key) => hasDotSegment(key) || /\p{Cs}/u.test(key));
  if (faulty === undefined) return paths;
  throw new AssemblyError(
    robot.errors.validation,
    'path: expected valid text with no "." or "..".',
    {
      detail: `It is ${JSON.stringify(faulty)}.`,
    },
  );
}

async function* download(
  bucket: Bucket,
  keys: readonly string[],
  { params, limits: { maxImportBytes: maxBytes }, forgive }: Run,
): AsyncIterable<Output> {
  const [firstRange, ...laterRanges] = inOrder([params.range ?? []].flat());
  const { force_name: forced } = params;
  for (const [index, key] of keys.entries()) {
    const object = new RemoteObject(bucket, key);
    const tooLarge = object.refusal(`it is over ${maxBytes} bytes (MILLRACE_MAX_IMPORT_BYTES)`);
    const name = Array.isArray(forced) ? forced[index] : forced;
    const file = {
      name: splitClientPath(name === undefined || name === '' ? key : name).name,
      origin: { path: `/${key.slice(0, key.lastIndexOf('/') + 1)}` },
    };
    if (params.return_file_stubs && firstRange === undefined) {
      const stub = await object.stub().catch(forgive);
      if (stub && stub.size > maxBytes) forgive(tooLarge);
      else if (stub) yield { ...file, stub };
      continue;
    }
    const response = await object.open(firstRange).catch(forgive);
    if (!response) continue;
    try {
      if (Number(response.headers['content-length']) > maxBytes) throw tooLarge;
      yield {
        ...file,
        content: upTo(maxBytes, tooLarge, sparseContent(object, response, laterRanges)),
      };
    } catch (error) {
      forgive(error);
    } finally {
      response.body.destroy();
    }
  }
}
