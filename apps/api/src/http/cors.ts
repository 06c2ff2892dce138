import type { NextFunction, Request, Response } from 'express';

const EXPOSED_HEADERS = 'Accept-Ranges, Content-Length, Content-Range, ETag, Location, Retry-After';

/** Any page may call us: no route trusts a cookie, so an origin has nothing to borrow. */
export function cors(request: Request, response: Response, next: NextFunction): void {
  response.setHeader('Access-Control-Allow-Origin', '*');
  response.setHeader('Access-Control-Expose-Headers', EXPOSED_HEADERS);
  if (request.method !== 'OPTIONS' || !request.get('access-control-request-method')) {
    next();
    return;
  }
  response.set({
    'Access-Control-Allow-Methods': 'GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS',
    'Access-Control-Allow-Headers': request.get('access-control-request-headers') ?? '',
    'Access-Control-Max-Age': '86400',
    Vary: 'Access-Control-Request-Headers',
  });
  response.status(204).end();
}
