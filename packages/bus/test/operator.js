// Prints a NATS operator's server configuration, and credentials that it does and doesn't accept.
// It is a program of its own, because signing is far too slow within jest.
import { nkeys } from '@nats-io/transport-node';

const encoded = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const unlimited = (...names) => Object.fromEntries(names.map((name) => [name, -1]));
const traffic = unlimited('subs', 'data', 'payload');

function jwt(issuer, subject, claims) {
  const [iss, sub] = [issuer.getPublicKey(), subject.getPublicKey()];
  const body = { iss, sub, iat: 1, name: claims.type, nats: { ...claims, version: 2 } };
  const text = `${encoded({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encoded(body)}`;
  return `${text}.${Buffer.from(issuer.sign(Buffer.from(text))).toString('base64url')}`;
}

function credsFrom(issuer) {
  const user = nkeys.createUser();
  return `-----BEGIN NATS USER JWT-----
${jwt(issuer, user, { type: 'user', ...traffic })}
------END NATS USER JWT------

-----BEGIN USER NKEY SEED-----
${Buffer.from(user.getSeed())}
------END USER NKEY SEED------
`;
}

const operator = nkeys.createOperator();
const [system, account] = [nkeys.createAccount(), nkeys.createAccount()];
const limits = {
  ...traffic,
  ...unlimited('conn', 'mem_storage', 'disk_storage', 'streams', 'consumer'),
};
const config = {
  operator: jwt(operator, operator, { type: 'operator' }),
  system_account: system.getPublicKey(),
  resolver: 'MEMORY',
  resolver_preload: {
    [system.getPublicKey()]: jwt(operator, system, { type: 'account' }),
    [account.getPublicKey()]: jwt(operator, account, { type: 'account', limits }),
  },
};
const [creds, strangersCreds] = [account, nkeys.createAccount()].map(credsFrom);
console.log(JSON.stringify({ config, creds, strangersCreds }));
