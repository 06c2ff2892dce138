import type { Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';

const EVERY_INTERFACE = ['0.0.0.0', '::'];

/** The start of every URL that we hand out. A request's `Host` is a stranger's word, and not used. */
@Injectable()
export class PublicUrl {
  private known: string | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly adapterHost: HttpAdapterHost,
  ) {
    this.known = settings.publicUrl;
  }

  /** Only once the server listens, since port 0 stands for any free one. */
  get value(): string {
    if (this.known) return this.known;
    const { port } = (
      this.adapterHost.httpAdapter.getHttpServer() as Server
    ).address() as AddressInfo;
    const host = EVERY_INTERFACE.includes(this.settings.host) ? '127.0.0.1' : this.settings.host;
    this.known = `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
    return this.known;
  }
}
