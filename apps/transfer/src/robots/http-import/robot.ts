import {
  AssemblyError,
  isHttpUrl,
  splitClientPath,
  withoutUserInfo,
  type httpImport,
  type ParamsOf,
} from '@millrace/assembly';
import type { Importer, Output } from '@millrace/worker';
import { inOrder, sparseContent } from '../../importing/ranges.ts';
import { upTo } from '../../importing/up-to.ts';
import { Download } from './download.ts';
import { readHeaders } from './headers.ts';
import { folderOf, nameOf } from './name.ts';
import { findStub, type Found } from './stub.ts';

type Params = ParamsOf<typeof httpImport>;

const importUrls: Importer<typeof httpImport> = (run) => {
  const { params, limits, egress, remotes, signal, forgive } = run;
  const urls = urlsOf(params);
  const { maxRedirects, maxImportBytes } = limits;
  const options = {
    egress,
    signal,
    maxRedirects,
    headers: readHeaders(params.headers),
    failsFast: params.fail_fast,
  };
  const [firstRange, ...laterRanges] = inOrder([params.range ?? []].flat());
  const { force_name: forced, max_file_size: maxFileSize = Infinity } = params;
  const maxBytes = Math.min(maxFileSize, maxImportBytes);
  const limit = maxFileSize <= maxImportBytes ? 'max_file_size' : 'MILLRACE_MAX_IMPORT_BYTES';

  async function open(download: Download): Promise<Found> {
    const wantsStub = params.return_file_stubs && firstRange === undefined;
    if (wantsStub) return findStub(download, remotes, maxBytes);
    return { response: await download.open(firstRange) };
  }

  async function* files(): AsyncIterable<Output> {
    for (const [index, url] of urls.entries()) {
      const download = new Download(new URL(url), options);
      const tooLarge = download.failure(`it is over ${maxBytes} bytes (${limit})`);
      const found = await open(download).catch(forgive);
      if (!found) continue;
      const { response, stub } = found;
      try {
        if ((stub?.size ?? Number(response.headers['content-length'])) > maxBytes) throw tooLarge;
        const name = Array.isArray(forced) ? forced[index] : forced;
        const content = upTo(maxBytes, tooLarge, sparseContent(download, response, laterRanges));
        yield {
          name: name ? splitClientPath(name).name : nameOf(download.url, response),
          origin: { path: folderOf(download.url), importUrl: withoutUserInfo(url) },
          ...(stub ? { stub } : { content }),
        };
      } catch (error) {
        forgive(error);
      } finally {
        if (!stub) response.body.destroy();
      }
    }
  }
  return Promise.resolve(files());
};

export default importUrls;

function urlsOf({ url, path, url_delimiter: delimiter }: Params): string[] {
  const written = url ?? path ?? '';
  const urls = (Array.isArray(written) ? written : written.split(delimiter)).map((text) =>
    text.trim(),
  );
  const faulty = urls.findIndex((text) => !isHttpUrl(text));
  if (faulty === -1) return urls;
  const place = urls.length > 1 ? `url number ${faulty + 1}` : 'url';
  throw new AssemblyError('HTTP_IMPORT_VALIDATION', `${place}: expected an http or https URL.`, {
    detail: `It is ${JSON.stringify(withoutUserInfo(urls[faulty] ?? ''))}.`,
  });
}
