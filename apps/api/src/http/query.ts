import type { Request } from 'express';

/** A query parameter; of one that is repeated, the first. */
export function queryText(request: Request, name: string): string | undefined {
  const [value] = [request.query[name]].flat();
  return typeof value === 'string' ? value : undefined;
}
