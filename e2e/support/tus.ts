import { Client, formOf } from './client.ts';

const VERSION = { 'Tus-Resumable': '1.0.0' };

export function announce(url, params, count = 1, field = 'num_expected_upload_files') {
  return new Client(url).call('POST', '/assemblies', formOf(params, [], { [field]: count }));
}

export function createUpload({ tus_url, assembly_url }, size, metadata = {}) {
  const pairs = Object.entries({ assembly_url, filename: 'a.txt', fieldname: 'file', ...metadata });
  const length = size === null ? { 'Upload-Defer-Length': '1' } : { 'Upload-Length': String(size) };
  const encoded = pairs
    .map(([key, value]) => `${key} ${Buffer.from(value).toString('base64')}`)
    .join(',');
  return fetch(tus_url, {
    method: 'POST',
    headers: { ...VERSION, ...length, 'Upload-Metadata': encoded },
  });
}

export const locationOf = async (creation) => (await creation).headers.get('location');

export function patch(url, offset, body, more = {}, method = 'PATCH') {
  const headers = {
    ...VERSION,
    'Upload-Offset': String(offset),
    'Content-Type': 'application/offset+octet-stream',
    ...more,
  };
  return fetch(url, { method, headers, body, duplex: 'half' });
}

export const tus = (method, url) => fetch(url, { method, headers: VERSION });
export const offsetOf = async (url) =>
  Number((await tus('HEAD', url)).headers.get('upload-offset') ?? NaN);

export async function uploadText(assembly, content, metadata) {
  const url = await locationOf(createUpload(assembly, content.length, metadata));
  expect((await patch(url, 0, content)).status).toBe(204);
  return url;
}
