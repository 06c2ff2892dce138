import { createHmac } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CREDENTIALS, eventually, REPOSITORY, tempDir } from '@millrace/testing';

export const example = (name) => join(REPOSITORY, 'examples', name);
export const PHOTO_PACK = JSON.parse(readFileSync(example('photo-pack.json'), 'utf8'));
export const PHOTO_PACK_SERVICES = ['api', 'planner', 'transfer', 'filter', 'preview', 'compress'];
export const MEDIA_NAMES = ['landscape.jpg', 'portrait.jpg', 'clip.mp4', 'letter.pdf'];
export const media = (name) => ({ name, content: readFileSync(example(`media/${name}`)) });
export const textFile = (name, content = `This is ${name}.`) => ({ name, content });

export function sign(text, secret = CREDENTIALS.secret) {
  return `sha384:${createHmac('sha384', secret).update(text).digest('hex')}`;
}

/** `params` and `signature` as a back end that knows the secret sends them. */
export function signed(params = {}, { key, secret } = CREDENTIALS) {
  const auth = { key, expires: new Date(Date.now() + 3600_000).toISOString(), ...params.auth };
  const text = JSON.stringify({ ...params, auth });
  return { params: text, signature: sign(text, secret) };
}

export function formOf(params, files = [], fields = {}) {
  const form = new FormData();
  form.set(
    'params',
    typeof params === 'string'
      ? params
      : JSON.stringify({ auth: { key: CREDENTIALS.key }, ...params }),
  );
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  for (const { name, content, field = 'file' } of files)
    form.append(field, new Blob([content]), name);
  return form;
}

export class Client {
  constructor(url) {
    this.url = url;
  }

  /** The reply's body, with the HTTP status as `http`. */
  async call(method, path, body = undefined, headers = {}) {
    const response = await fetch(this.url + path, { method, body, headers });
    return { ...(await response.json()), http: response.status };
  }

  start(steps, files, fields) {
    return this.call('POST', '/assemblies', formOf({ steps }, files, fields));
  }

  run(steps, files, fields) {
    return this.call('POST', '/assemblies?wait=true', formOf({ steps }, files, fields));
  }

  status(id, query = {}) {
    return this.call('GET', `/assemblies/${id}?${new URLSearchParams(query)}`);
  }

  ended(id) {
    return eventually(async () => {
      const status = await this.status(id);
      expect(status.ok ?? status.error).not.toMatch(/UPLOADING|EXECUTING|NOT_FOUND/);
      return status;
    });
  }
}

export async function download({ url, name }) {
  const response = await fetch(url);
  expect(response.status).toBe(200);
  const path = join(tempDir(), name);
  writeFileSync(path, Buffer.from(await response.arrayBuffer()));
  return path;
}

export function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  const paths = readdirSync(folder, { recursive: true }).map((path) => join(folder, path));
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

export const storedFiles = (dataDir, id = '') => filesUnder(join(dataDir, 'storage', 'files', id));
export const namesOf = (files = []) => files.map(({ name }) => name).sort();
