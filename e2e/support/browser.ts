import { findProgram } from '@millrace/media';
import { chromium } from 'playwright-core';

/** A name for loopback that the browser doesn't trust as it does localhost. */
export const PLAIN_HOST = 'millrace.test';

/** Headless Chromium in which no other name resolves, so that nothing leaves loopback. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: findProgram('Chromium'),
    args: [
      `--host-resolver-rules=MAP ${PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
      // An emulated GPU costs far more than drawing without one.
      '--disable-gpu',
      '--disable-software-rasterizer',
      '--disable-quic',
      '--no-proxy-server',
    ],
  });
}

/** A list that grows by every URL outside loopback that a page or a context asks for. */
export function outsideRequestsOf(page) {
  const urls = [];
  page.on('request', (request) => {
    if (!/^(http:\/\/(127\.0\.0\.1|millrace\.test)[:/]|data:|blob:)/.test(request.url()))
      urls.push(request.url());
  });
  return urls;
}
