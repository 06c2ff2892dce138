import { API_URL } from './address.ts';

export class ApiError extends Error {
  constructor(
    message: string,
    /** 0 if there was no reply. */
    readonly status: number,
    readonly reason?: string,
  ) {
    super(message);
  }
}

export function request(url: string, init?: RequestInit): Promise<Response> {
  return fetch(url, { ...init, cache: 'no-store' }).catch(() => {
    throw new ApiError('The server did not answer. Check that it is running.', 0);
  });
}

/** A proxy's refusal has no JSON. */
export async function errorOf(response: Response): Promise<ApiError> {
  const { status } = response;
  const body = (await response.json().catch(() => ({}))) as { message?: string; reason?: string };
  return new ApiError(
    body.message ?? `The server answered with HTTP ${status}.`,
    status,
    body.reason,
  );
}

export async function send<Reply>(path: string, init: RequestInit): Promise<Reply> {
  const response = await request(API_URL + path, init);
  if (!response.ok) throw await errorOf(response);
  return (await response.json()) as Reply;
}
