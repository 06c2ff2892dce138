// All that a back end needs of Millrace. The secret stays in this file.
import { createHmac, randomUUID } from 'node:crypto';
import { startPrivateServer } from './private-server.js';

const SIGNATURE_LIFE_MS = 10 * 60_000;

const { url, key, secret, workspace } = givenServer() ?? (await startPrivateServer());
const hmac = (algorithm, text) =>
  `${algorithm}:${createHmac(algorithm, secret).update(text).digest('hex')}`;

export { url };

function givenServer() {
  const {
    MILLRACE_ENDPOINT: url,
    MILLRACE_AUTH_KEY: key,
    MILLRACE_AUTH_SECRET: secret,
  } = process.env;
  if (!url) return undefined;
  if (!key || !secret) {
    console.error('With MILLRACE_ENDPOINT, also set MILLRACE_AUTH_KEY and MILLRACE_AUTH_SECRET.');
    process.exit(2);
  }
  return {
    url: url.replace(/\/$/, ''),
    key,
    secret,
    workspace: process.env.MILLRACE_WORKSPACE || 'default',
  };
}

/** Params that are good for one request, soon. Those with `steps` or `template_id` may go to a browser. */
export function sign(params) {
  const auth = { key, expires: new Date(Date.now() + SIGNATURE_LIFE_MS), nonce: randomUUID() };
  const text = JSON.stringify({ ...params, auth });
  return { params: text, signature: hmac('sha384', text) };
}

/** A signed call of the API, with a `File` to upload if there is one. */
export async function call(method, path, params, file = undefined) {
  const body = new FormData();
  for (const [name, value] of Object.entries(sign(params))) body.set(name, value);
  if (file) body.set('file', file);
  return replyOf(await fetch(url + path, { method, body }));
}

/** Creates or updates a template that only signed requests can use, and gives its id. */
export async function saveTemplate(name, template) {
  const params = { name, template, require_signature_auth: 1 };
  const saved = await call('PUT', `/templates/${name}`, params).catch((error) => {
    if (error.code !== 'TEMPLATE_NOT_FOUND') throw error;
    return call('POST', '/templates', params);
  });
  return saved.id;
}

export async function readAssembly(id) {
  return replyOf(await fetch(`${url}/assemblies/${encodeURIComponent(id)}`));
}

/** The assembly of a posted form. A visitor could edit the field, so only its id is believed. */
export function assemblyOf(form) {
  return readAssembly(JSON.parse(form.get('transloadit'))?.assembly_id);
}

/** A URL on the CDN route. Nobody without the secret can change its path or its query. */
export function signCdnUrl(template, input, fields, lifeSeconds) {
  const query = new URLSearchParams({
    ...fields,
    auth_key: key,
    exp: Date.now() + lifeSeconds * 1000,
  });
  query.sort();
  const path = `${[workspace, template, input].map(encodeURIComponent).join('/')}?${query}`;
  return `${url}/cdn/${path}&sig=${hmac('sha256', path)}`;
}

async function replyOf(response) {
  const reply = await response.json();
  if (reply.error) throw Object.assign(new Error(reply.message), { code: reply.error });
  return reply;
}
