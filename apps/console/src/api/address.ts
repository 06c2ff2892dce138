const base = new URL(document.baseURI);

/** The console's path, without the last slash. A proxy may have put folders before it. */
export const CONSOLE_PATH = base.pathname.slice(0, -1);

/** The API as this browser reaches it, which need not be its public URL. */
export const API_URL = new URL('..', base).href.slice(0, -1);

/** Moves a URL that the API has handed out to `API_URL`. `segments` is the length of its route. */
export function ownUrl(url: string, segments: number): string {
  const { pathname, search } = new URL(url);
  return `${API_URL}/${pathname.split('/').slice(-segments).join('/')}${search}`;
}
