import { AssemblyError, messageOf } from '@millrace/assembly';
import { NOWHERE, openProxy, type Dialler, type Proxy } from '@millrace/egress';
import { findProgram, MediaError, overdueError, type Deadline } from '@millrace/media';
import { observeTool } from '@millrace/telemetry';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import type { DocumentJob } from '../document/job.ts';
import { loadPage, PAGE_HOST, type Html } from './load.ts';

export interface Visit<T> {
  html: Html;
  screen?: Pick<BrowserContextOptions, 'viewport' | 'deviceScaleFactor'>;
  deadline: Deadline;
  capture: (page: Page) => Promise<T>;
}

/** Playwright's own flags already turn off updates, sync and other background networking. */
const FLAGS = [
  '--disable-gpu',
  // QUIC and WebRTC use UDP, which would go around the proxy.
  '--disable-quic',
  '--webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
  // Chromium would describe each form of the page to its maker.
  `--autofill-server-url=https://${PAGE_HOST}/`,
  '--js-flags=--max-old-space-size=1024',
];
const INHERITED = /^(PATH|LANG|LC_\w+|TZ|LD_LIBRARY_PATH|FONTCONFIG_\w+)$/;

/** Opens a page in a Chromium of its own, which is gone by the time that this settles. */
export function visit<T>(job: DocumentJob, request: Visit<T>): Promise<T> {
  return observeTool('Chromium', () => browse(job, request));
}

async function browse<T>(job: DocumentJob, request: Visit<T>): Promise<T> {
  const executablePath = findProgram('Chromium');
  const timeout = AbortSignal.timeout(request.deadline.ms);
  // The page connects through the guard, and the browser's calls to its maker go nowhere.
  const [guarded, closed] = await Promise.all([
    openProxy(withoutPageHost(job.egress)),
    openProxy(NOWHERE),
  ]);
  let browser: Browser | undefined;
  let closing: Promise<void> | undefined;
  const close = (): void => {
    closing ??= browser?.close();
  };
  for (const reason of [job.signal, timeout]) reason.addEventListener('abort', close);
  try {
    browser = await launch(executablePath, closed, await job.scratch());
    for (const reason of [job.signal, timeout]) reason.throwIfAborted();
    const context = await browser.newContext({
      ...request.screen,
      proxy: settingsOf(guarded),
      acceptDownloads: false,
      serviceWorkers: 'block',
    });
    context.setDefaultTimeout(0);
    const page = await context.newPage();
    await loadPage(page, request.html, request.deadline.ms);
    const captured = await request.capture(page);
    for (const refusal of guarded.refusals) {
      job.warn(`A part of ${JSON.stringify(job.file.name)} is left out: ${refusal}.`);
    }
    return captured;
  } catch (error) {
    job.signal.throwIfAborted();
    if (timeout.aborted) throw overdueError('Chromium', job.file.name, request.deadline);
    throw browser
      ? new MediaError(`Chromium can't show the page (${causeOf(error)})`)
      : launchError(error);
  } finally {
    for (const reason of [job.signal, timeout]) reason.removeEventListener('abort', close);
    close();
    guarded.close();
    closed.close();
    await closing;
  }
}

async function launch(executablePath: string, proxy: Proxy, home: string): Promise<Browser> {
  const { chromium } = await import('playwright-core');
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  return chromium.launch({
    executablePath,
    args: FLAGS,
    // Chromium refuses to start as root with its sandbox on.
    chromiumSandbox: process.getuid?.() !== 0,
    env: { ...Object.fromEntries(inherited), HOME: home },
    proxy: settingsOf(proxy),
    // The service shuts down in its own way, and Chromium exits when our end of its pipe closes.
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  });
}

/** Chromium connects ahead of time to the page's made-up host, which no resolver need hear of. */
function withoutPageHost(egress: Dialler): Dialler {
  return {
    connect: (host, port) =>
      host === PAGE_HOST
        ? Promise.reject(new Error('There is no such host.'))
        : egress.connect(host, port),
  };
}

/** Without the bypass rule, loopback and link-local addresses would skip the proxy. */
function settingsOf({ port }: Proxy): { server: string; bypass: string } {
  return { server: `socks5://127.0.0.1:${port}`, bypass: '<-loopback>' };
}

function launchError(error: unknown): AssemblyError {
  const lacksSandbox = /sandboxing failed|No usable sandbox/i.test(messageOf(error));
  const cause = lacksSandbox
    ? ': its sandbox needs user namespaces or the chromium-sandbox package'
    : '';
  return new AssemblyError('INTERNAL_COMMAND_ERROR', `Chromium doesn't start${cause}`);
}

/** Playwright puts the call before the cause, and its log after it. */
function causeOf(error: unknown): string {
  const [line = ''] = messageOf(error).split('\n');
  return line.replace(/^[\w.]+: /, '').slice(0, 200);
}
