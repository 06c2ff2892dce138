import type { IncomingMessage, ServerResponse } from 'node:http';

/** Any page may call us: no route trusts a cookie, so an origin has nothing to borrow. */
export const CORS_HEADERS = {
  'access-control-allow-origin': '*',
  'access-control-expose-headers':
    'Accept-Ranges, Content-Length, Content-Range, ETag, Location, Retry-After',
};

export function cors(request: IncomingMessage, response: ServerResponse, next: () => void): void {
  if (answerPreflight(request, response)) return;
  for (const [name, value] of Object.entries(CORS_HEADERS)) response.setHeader(name, value);
  next();
}

/** False if the request is none. */
export function answerPreflight(
  { method, headers }: IncomingMessage,
  response: ServerResponse,
): boolean {
  if (method !== 'OPTIONS' || !headers['access-control-request-method']) return false;
  response.writeHead(204, {
    ...CORS_HEADERS,
    'access-control-allow-methods': 'GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS',
    'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
    'access-control-max-age': '86400',
    vary: 'Access-Control-Request-Headers',
  });
  response.end();
  return true;
}
