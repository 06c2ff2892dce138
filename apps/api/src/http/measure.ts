import { metrics } from '@millrace/telemetry';
import type { NextFunction, Request, Response } from 'express';

const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']);

/** Counts by the route's pattern, since a path is whatever a stranger sends. */
export function measure(request: Request, response: Response, next: NextFunction): void {
  const stopTimer = metrics.httpTime.startTimer();
  response.once('close', () => {
    const method = METHODS.has(request.method) ? request.method : 'other';
    const route = (request.route as { path: string } | undefined)?.path ?? 'none';
    const status = response.headersSent ? response.statusCode : 'aborted';
    stopTimer({ method, route });
    metrics.httpRequests.inc({ method, route, status });
  });
  next();
}
