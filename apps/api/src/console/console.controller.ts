import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { randomId } from '@millrace/assembly';
import { Controller, Get, Next, NotFoundException, Param, Req, Res } from '@nestjs/common';
import type { NextFunction, Request, Response } from 'express';

const PAGE = fileURLToPath(import.meta.resolve('@millrace/console/index.html'));
const ASSETS = join(PAGE, '../assets');

/**
 * Scripts are admitted by nonce, not as 'self': this origin also serves uploads and JSONP, which
 * strangers write.
 */
function policyOf(nonce: string): string {
  return [
    "default-src 'none'",
    `script-src 'nonce-${nonce}' 'strict-dynamic'`,
    `style-src 'nonce-${nonce}'`,
    "connect-src 'self'",
    "font-src 'self'",
    "img-src 'self'",
    "media-src 'self' blob:",
    "base-uri 'self'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** Serves the console's built files. All addresses are relative, so any host and proxy path works. */
@Controller()
export class ConsoleController {
  @Get()
  home(@Res() response: Response): void {
    response.redirect(302, 'console/');
  }

  @Get('console/assets/:name')
  asset(@Param('name') name: string, @Res() response: Response, @Next() next: NextFunction): void {
    // Each name holds a hash of the content.
    const headers = { 'X-Content-Type-Options': 'nosniff' };
    response.sendFile(name, { root: ASSETS, maxAge: '1y', immutable: true, headers }, (error) => {
      if (error && !response.headersSent) next(new NotFoundException());
    });
  }

  /** Every other path is a route of the app. */
  @Get(['console', 'console/{*route}'])
  async page(@Req() { path }: Request, @Res() response: Response): Promise<void> {
    const depth = path.split('/').length - 2;
    const nonce = randomId();
    const html = await readFile(PAGE, 'utf8');
    response.set({
      'Cache-Control': 'no-store',
      'Content-Security-Policy': policyOf(nonce),
      'Referrer-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
      'X-Frame-Options': 'DENY',
    });
    const base = `${'../'.repeat(depth)}console/`;
    response.send(html.replace('CONSOLE_BASE', base).replaceAll('CSP_NONCE', nonce));
  }
}
