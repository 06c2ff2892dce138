import { lookup } from 'node:dns';
import { once } from 'node:events';
import { connect, isIP, type LookupFunction, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import type { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { Policy } from './policy.ts';

/** A request that we won't make. Trying again can't help. */
export class EgressRefusal extends Error {
  override readonly name = 'EgressRefusal';
}

export interface OutboundRequest {
  method?: 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE';
  headers?: Readonly<Record<string, string>>;
  body?: string | Uint8Array;
  signal?: AbortSignal;
  /** How many to follow. With 0, a redirect is the response. */
  maxRedirects?: number;
}

export interface OutboundResponse {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  /** Read it to its end, or destroy it. */
  body: Readable;
  /** After redirects. */
  url: URL;
}

const CONNECT_TIMEOUT_MS = 10_000;
/** For the response's head, and then between two pieces of its body. */
const SILENCE_TIMEOUT_MS = 60_000;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Any other header may be a credential, which another origin must not see. */
const CROSS_ORIGIN_HEADERS = /^(accept.*|user-agent|range)$/i;

/** Every outbound connection starts here. It dials the very address that it has checked. */
export class Egress {
  private readonly policy: Policy;
  private dispatcher: Promise<Dispatcher> | undefined;

  constructor(allowed: readonly string[]) {
    this.policy = new Policy(allowed);
  }

  async request(address: string | URL, request: OutboundRequest = {}): Promise<OutboundResponse> {
    const { method = 'GET', body, signal, maxRedirects = 0 } = request;
    const dispatcher = await (this.dispatcher ??= this.createDispatcher());
    let url = httpUrl(address);
    let headers = { 'user-agent': 'Millrace', ...lowerCased(request.headers) };
    for (let redirects = 0; ; redirects++) {
      const target = { origin: url.origin, path: url.pathname + url.search };
      const all = { ...basicAuth(url), ...headers };
      const response = await dispatcher.request({ ...target, method, headers: all, body, signal });
      // A body that is destroyed unread emits an error, which must not count as unhandled.
      response.body.on('error', () => undefined);
      const { location } = response.headers;
      const isRedirect = REDIRECTS.includes(response.statusCode) && typeof location === 'string';
      if (!isRedirect || maxRedirects === 0) {
        return { status: response.statusCode, headers: response.headers, body: response.body, url };
      }
      response.body.destroy();
      if (redirects === maxRedirects)
        throw new EgressRefusal(
          `it redirects more than ${maxRedirects} times (MILLRACE_MAX_REDIRECTS)`,
        );
      const next = httpUrl(location, url);
      if (next.origin !== url.origin) {
        const kept = Object.entries(headers).filter(([name]) => CROSS_ORIGIN_HEADERS.test(name));
        headers = { 'user-agent': 'Millrace', ...Object.fromEntries(kept) };
      }
      url = next;
    }
  }

  /** A TCP connection, for protocols other than HTTP and for proxies. */
  async connect(host: string, port: number): Promise<Socket> {
    const bare = unbracketed(host);
    const refusal = this.refusalOfLiteral(bare);
    if (refusal) throw refusal;
    const socket = connect({ host: bare, port, lookup: this.lookup });
    try {
      await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS) });
      return socket;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  async close(): Promise<void> {
    await (await this.dispatcher)?.destroy();
  }

  /** Loaded on first use, since most assemblies never call out. */
  private async createDispatcher(): Promise<Dispatcher> {
    const { Agent, buildConnector } = await import('undici');
    const dial = buildConnector({ lookup: this.lookup, timeout: CONNECT_TIMEOUT_MS });
    return new Agent({
      headersTimeout: SILENCE_TIMEOUT_MS,
      bodyTimeout: SILENCE_TIMEOUT_MS,
      connect: (options, callback) => {
        const refusal = this.refusalOfLiteral(unbracketed(options.hostname));
        if (refusal) callback(refusal, null);
        else dial(options, callback);
      },
    });
  }

  /** A socket calls this for a name, and dials only what it returns. */
  private readonly lookup: LookupFunction = (host, options, callback) => {
    lookup(host, { ...options, all: true }, (error, addresses) => {
      const found = error ? [] : addresses;
      const permitted = found.filter(({ address }) => !this.policy.objection(host, address));
      const [first] = permitted;
      if (!first) callback(error ?? this.refusalOf(host, found[0]?.address ?? '::'), []);
      else if (options.all) callback(null, permitted);
      else callback(null, first.address, first.family);
    });
  };

  /** A socket looks nothing up for a host that is an address already. */
  private refusalOfLiteral(host: string): EgressRefusal | null {
    return isIP(host) ? this.refusalOf(host, host) : null;
  }

  /** It doesn't say what a name resolved to, which would map the private network for a stranger. */
  private refusalOf(host: string, address: string): EgressRefusal | null {
    const range = this.policy.objection(host, address);
    if (!range) return null;
    return new EgressRefusal(
      `${host} is not a public address (${range}); add it to MILLRACE_OUTBOUND_ALLOW to allow it`,
    );
  }
}

function httpUrl(address: string | URL, base?: URL): URL {
  const url = URL.parse(String(address), base?.href);
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new EgressRefusal(`${base ? 'it redirects to what' : 'it'} is not an http or https URL`);
}

function basicAuth({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const pair = unescape(`${username}:${password}`);
  return { authorization: `Basic ${Buffer.from(pair).toString('base64')}` };
}

function lowerCased(headers: OutboundRequest['headers'] = {}): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
}

function unbracketed(host: string): string {
  return host.replace(/^\[(.*)]$/, '$1');
}
