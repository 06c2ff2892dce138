import { randomId } from '@millrace/assembly';
import { CREDENTIALS } from '@millrace/testing';
import { getSignedSmartCdnUrl } from '@transloadit/utils/node';
import { signed } from './client.ts';

export const manage = (client, method, path, params) =>
  client.call(method, path, new URLSearchParams(signed(params)));

/** Saves a template, and gives the functions that make its URLs. */
export async function publish(client, steps, more = {}) {
  const name = `t-${randomId()}`;
  const saved = await manage(client, 'POST', '/templates', { name, template: { steps }, ...more });
  expect(saved).toMatchObject({ ok: 'TEMPLATE_CREATED', warnings: [] });
  const base = `${client.url}/cdn/default`;
  return {
    name,
    id: saved.id,
    url: (rest) => `${base}/${name}/${rest}`,
    /** As the official SDK signs it. */
    signedUrl: (input, urlParams = {}, expiresAt = Date.now() + 3600_000) => {
      const auth = { authKey: CREDENTIALS.key, authSecret: CREDENTIALS.secret };
      const options = {
        workspace: 'default',
        template: name,
        input,
        urlParams,
        expiresAt,
        ...auth,
      };
      return getSignedSmartCdnUrl(options).replace('https://default.tlcdn.com', base);
    },
  };
}
