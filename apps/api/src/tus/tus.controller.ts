import { HTTP_STATUS_OF, TUS_PATH, type ErrorCode } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { All, Controller, NotFoundException, Req, Res } from '@nestjs/common';
import { ERRORS, Server } from '@tus/server';
import type { Request, Response } from 'express';
import { ErrorFilter } from '../http/error.filter.ts';
import { PublicUrl } from '../http/public-url.ts';
import { newTusId, TUS_ID_PATTERN } from './tus-id.ts';
import { TusLocker } from './tus-locker.ts';
import { TusStore } from './tus-store.ts';

interface TusError {
  status_code: number;
  body: string;
}

const TUS_STATUS_OF: Partial<Record<ErrorCode, number>> = {
  MAX_SIZE_EXCEEDED: 413,
  ASSEMBLY_NOT_CAPABLE: 410,
};
/** How long a request that holds a lock may go on once another wants it. */
const LOCK_DRAIN_MS = 500;

@Controller(TUS_PATH)
export class TusController {
  private readonly server: Server;

  constructor(
    store: TusStore,
    locker: TusLocker,
    publicUrl: PublicUrl,
    private readonly settings: Settings,
    private readonly errors: ErrorFilter,
  ) {
    this.server = new Server({
      path: TUS_PATH,
      datastore: store,
      locker,
      lockDrainTimeout: LOCK_DRAIN_MS,
      disableTerminationForFinishedUploads: true,
      namingFunction: (_request, metadata) => newTusId(metadata?.assembly_url),
      generateUrl: (_request, { id }) => `${publicUrl.value}${TUS_PATH}/${id}`,
      getFileIdFromRequest: (_request, last = '') => (TUS_ID_PATTERN.test(last) ? last : undefined),
      onResponseError: ({ method }, error) => this.explain(error, method),
    });
  }

  @All(['', ':id'])
  async handle(@Req() request: Request, @Res() response: Response): Promise<void> {
    // Java's HTTP client has no PATCH.
    const override =
      request.method === 'POST' && request.get('x-http-method-override')?.toUpperCase();
    if (override === 'PATCH' || override === 'DELETE') request.method = override;
    if (request.method === 'GET') throw new NotFoundException();
    request.setTimeout(this.settings.uploadIdleMs, () => request.destroy());
    await this.server.handle(request, response);
  }

  private explain(error: Error | TusError, method: string): TusError {
    // Clients give up on the library's 400, but after a 423 they ask for the offset and go on.
    if (error === ERRORS.ABORTED) return { ...ERRORS.ABORTED, status_code: 423 };
    if ('status_code' in error) return error;
    const { code, message } = this.errors.explain(error, { method });
    return {
      status_code: TUS_STATUS_OF[code] ?? HTTP_STATUS_OF[code],
      body: `${code}: ${message}\n`,
    };
  }
}
