import { findProgram } from '@millrace/media';
import { chromium } from 'playwright-core';

/** Headless Chromium in which no name resolves, so that nothing leaves loopback. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: findProgram('Chromium'),
    args: [
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      '--disable-quic',
      '--no-proxy-server',
    ],
  });
}

/** A list that grows by every URL outside loopback that a page or a context asks for. */
export function outsideRequestsOf(page) {
  const urls = [];
  page.on('request', (request) => {
    if (!/^(http:\/\/127\.0\.0\.1[:/]|data:|blob:)/.test(request.url())) urls.push(request.url());
  });
  return urls;
}
