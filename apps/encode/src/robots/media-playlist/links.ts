import type { InputFile } from '@millrace/worker';
import type { Params } from './params.ts';

export function linkTo(file: InputFile, { relative_to: prefix, protocol }: Params): string {
  if (prefix === '') {
    const { url, ssl_url, signed_url, signed_ssl_url } = file;
    return protocol === 'https' ? (signed_ssl_url ?? ssl_url) : (signed_url ?? url);
  }
  // A line that starts with "#" would be a tag, and URLs hold no spaces.
  const start = prefix.replace(/[\s#"]/g, encodeURIComponent).replace(/(?<![/=])$/, '/');
  return `${start.startsWith('//') ? `${protocol}:` : ''}${start}${encodeURIComponent(file.name)}`;
}
