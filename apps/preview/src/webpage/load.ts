import { encodingOf } from '@millrace/assembly';
import { isUtf8, MediaError } from '@millrace/media';
import type { InputFile } from '@millrace/worker';
import type { Page } from 'playwright-core';

export interface Html {
  body: Buffer;
  contentType: string;
}

/** A web address that can't exist. Chromium lets a page from the web open no `file:` URL. */
export const PAGE_HOST = 'document.invalid';
const ADDRESS = `http://${PAGE_HOST}/`;
/** Scripts run, but can't open windows or dialogs, submit forms or start downloads. */
const POLICY = 'sandbox allow-scripts allow-same-origin';
/** How long a page's pictures and styles are waited for. What has come by then is drawn. */
const MAX_LOAD_MS = 10_000;
/** A page is handed to Chromium whole and in memory. */
const MAX_HTML_BYTES = 32 * 1024 * 1024;

export async function readHtml(file: InputFile): Promise<Html> {
  if (file.size > MAX_HTML_BYTES) {
    throw new MediaError(`the page has ${file.size} bytes, and the limit is ${MAX_HTML_BYTES}`);
  }
  const body = await file.bytes();
  const unicode = encodingOf(body);
  // Chromium finds a legacy encoding by itself, but never guesses Unicode.
  const isUnicode = unicode !== 'utf-8' || isUtf8(body);
  return { body, contentType: isUnicode ? `text/html; charset=${unicode}` : 'text/html' };
}

export async function loadPage(page: Page, html: Html, timeoutMs: number): Promise<void> {
  let isServed = false;
  await page.route('**/*', async (route) => {
    const request = route.request();
    if (request.isNavigationRequest() && request.frame() === page.mainFrame()) {
      // "No content" keeps a page that redirects in its place: it is this file that is wanted.
      const headers = { 'content-security-policy': POLICY };
      const answer = isServed ? { status: 204 } : { ...html, headers };
      isServed = true;
      await route.fulfill(answer);
    } else if (request.url().startsWith(ADDRESS)) await route.fulfill({ status: 404 });
    else await route.continue();
  });
  await page.goto(ADDRESS, { waitUntil: 'commit' });
  const timeout = Math.min(MAX_LOAD_MS, timeoutMs / 2);
  const hasLoaded = await page.waitForLoadState('load', { timeout }).then(
    () => true,
    () => false,
  );
  // A style sheet that never comes would keep the page from being painted.
  if (!hasLoaded) await (await page.context().newCDPSession(page)).send('Page.stopLoading');
}
