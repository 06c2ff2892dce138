import { splitClientPath, type fileServe } from '@millrace/assembly';
import type { Robot } from '@millrace/worker';
import contentDisposition from 'content-disposition';

const DEFAULT_CACHING = 'public, max-age=259200, s-maxage=86400';
const TEXT_TYPES = /^text\/|[/+](json|xml|javascript)$/;

/** They describe the bytes on the wire, which only the api knows. */
const NOT_THE_TEMPLATES =
  /^(content-(length|range)|transfer-encoding|trailer|connection|keep-alive|upgrade|accept-ranges|etag|age|x-cache)$/;

const serve: Robot<typeof fileServe> = ({ file, params }) => {
  const { cache_duration: seconds, download_name: name } = params;
  const mime = file.mime ?? 'application/octet-stream';
  const headers = new Map([
    ['content-type', TEXT_TYPES.test(mime) ? `${mime}; charset=utf-8` : mime],
    ['cache-control', DEFAULT_CACHING],
  ]);
  for (const [written, value] of Object.entries(params.headers)) {
    const key = written.toLowerCase();
    if (!NOT_THE_TEMPLATES.test(key)) headers.set(key, asHeaderText(String(value ?? '')));
  }
  if (seconds !== undefined) {
    headers.set('cache-control', `public, max-age=${seconds}, s-maxage=${seconds}`);
  }
  if (name) {
    const saved = splitClientPath(name.toWellFormed()).name;
    headers.set(
      'content-disposition',
      contentDisposition(saved, { fallback: saved.replace(/[^ -~]/gu, '_') }),
    );
  }
  const sent = Object.fromEntries([...headers].filter(([, value]) => value !== ''));
  return Promise.resolve([{ pass: file, serving: { headers: sent } }]);
};

export default serve;

/** A value may hold a stranger's text, which must not end the header. */
function asHeaderText(value: string): string {
  return value.toWellFormed().replace(/[^ -~]+/gu, encodeURIComponent);
}
