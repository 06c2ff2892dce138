import { unescape } from 'node:querystring';
import { splitClientPath } from '@millrace/assembly';
import type { OutboundResponse } from '@millrace/egress';

/** From Content-Disposition, or else from the URL that was asked for or that answered. */
export function nameOf(asked: URL, { headers, url }: OutboundResponse): string {
  const disposition = String(headers['content-disposition'] ?? '');
  const extended = /filename\*\s*=\s*utf-8'[^']*'([^;\s]+)/i.exec(disposition)?.[1];
  const [, quoted, bare] =
    /filename\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^;\s]+))/i.exec(disposition) ?? [];
  const [own = '', final = ''] = [asked, url].map(({ pathname }) =>
    unescape(pathname.split('/').at(-1) ?? ''),
  );
  // A link such as /download?id=1 often redirects to the file's real name.
  const fromUrl = own.includes('.') ? own : final || own || asked.hostname;
  const fromHeader = extended ? unescape(extended) : (quoted?.replace(/\\(.)/g, '$1') ?? bare);
  return splitClientPath(fromHeader === undefined || fromHeader === '' ? fromUrl : fromHeader).name;
}

export function folderOf({ pathname }: URL): string {
  return unescape(pathname.slice(0, pathname.lastIndexOf('/') + 1));
}
