import { keptStore, Store } from '../store.ts';
import { ApiError, send } from './http.ts';

/** The key's secret is traded for the token, and kept nowhere. */
export interface Session {
  token: string;
  key: string;
  workspace: string;
}

interface TokenReply {
  access_token: string;
  auth_key: string;
  workspace: string;
}

export const sessionStore = keptStore<Session | null>('session', null);
/** Why the login page is showing, if the user didn't ask for it. */
export const loginNoticeStore = new Store<string | null>(null);

async function openSession(form: Record<string, string>, headers = {}): Promise<void> {
  const body = new URLSearchParams(form);
  const reply = await send<TokenReply>('/token', { method: 'POST', body, headers });
  loginNoticeStore.set(null);
  sessionStore.set({
    token: reply.access_token,
    key: reply.auth_key,
    workspace: reply.workspace,
  });
}

export async function logIn(key: string, secret: string): Promise<void> {
  const pair = btoa(String.fromCharCode(...new TextEncoder().encode(`${key}:${secret}`)));
  try {
    await openSession({ grant_type: 'client_credentials' }, { Authorization: `Basic ${pair}` });
  } catch (error) {
    if (!(error instanceof ApiError) || error.status !== 403) throw error;
    throw new ApiError('This server knows no such key and secret.', error.status);
  }
}

export async function followLoginLink(): Promise<void> {
  const code = new URLSearchParams(location.hash.slice(1)).get('login');
  if (!code) return;
  history.replaceState(null, '', location.pathname + location.search);
  await openSession({ grant_type: 'authorization_code', code }).catch((error: unknown) => {
    if (!sessionStore.get()) loginNoticeStore.set((error as Error).message);
  });
}

export function logOut(notice: string | null = null): void {
  loginNoticeStore.set(notice);
  sessionStore.set(null);
}

type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

/** Calls the API as the logged-in key. `fields` go into the form beside `params`. */
export async function call<Reply>(
  method: Method,
  path: string,
  params: object = {},
  fields: Record<string, string> = {},
): Promise<Reply> {
  const session = sessionStore.get();
  const form = new URLSearchParams({ params: JSON.stringify(params), ...fields });
  const headers = { Authorization: `Bearer ${session?.token ?? ''}` };
  try {
    return await (method === 'GET'
      ? send<Reply>(`${path}?${form.toString()}`, { headers })
      : send<Reply>(path, { method, headers, body: form }));
  } catch (error) {
    const isRefused = error instanceof ApiError && error.status === 401;
    if (isRefused && session && sessionStore.get() === session)
      logOut('Your session has ended. Log in again to go on.');
    throw error;
  }
}
