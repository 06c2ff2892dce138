import { AssemblyError } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { METRICS_TYPE, scrape } from '@millrace/telemetry';
import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Management } from '../auth/management.ts';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1]?)$/;

@Controller()
export class MetricsController {
  /** Whether the settings say that only this machine reaches the api. */
  private readonly isLocal: boolean;

  constructor(
    private readonly management: Management,
    { host, publicUrl }: Settings,
  ) {
    const publicHost = publicUrl ? new URL(publicUrl).hostname : host;
    this.isLocal = LOOPBACK.test(host) && LOOPBACK.test(publicHost);
  }

  @Get('metrics')
  async read(@Req() request: Request, @Res() response: Response): Promise<void> {
    if (!this.isLocal) await this.requireAdmin(request);
    const text = await scrape();
    // A page in the operator's browser reaches loopback too.
    response.removeHeader('Access-Control-Allow-Origin');
    response.set({ 'Content-Type': METRICS_TYPE, 'Cache-Control': 'no-store' }).end(text);
  }

  /** The figures span all workspaces. */
  private async requireAdmin(request: Request): Promise<void> {
    const { key } = await this.management.admit(request, 'queues:read');
    if (key.isAdmin) return;
    const message = "Only the key of the server's settings may read its metrics.";
    throw new AssemblyError('ADMIN_PERMISSIONS_REQUIRED', message);
  }
}
