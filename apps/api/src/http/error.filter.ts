import { AssemblyError, HTTP_STATUS_OF } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Logger } from '@millrace/telemetry';
import {
  Catch,
  HttpException,
  NotFoundException,
  type ArgumentsHost,
  type ExceptionFilter,
} from '@nestjs/common';
import type { Request, Response } from 'express';

export function natsIsDown(): AssemblyError {
  const message = 'The server has lost its connection to NATS. Try again shortly.';
  return new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', message);
}

/** Gives every failure the body that clients read: `error`, `message` and `http_code`. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(
    private readonly logger: Logger,
    private readonly bus: Bus,
  ) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<Request>();
    const response = host.switchToHttp().getResponse<Response>();
    const { code, message, details } = this.explain(thrown, request);
    if (response.headersSent) {
      response.destroy();
      return;
    }
    const status = HTTP_STATUS_OF[code];
    response.status(status).json({ error: code, http_code: status, message, reason: details.reason });
  }

  private explain(thrown: unknown, { method, path }: Request): AssemblyError {
    if (thrown instanceof AssemblyError) return thrown;
    if (thrown instanceof NotFoundException) {
      return new AssemblyError('SERVER_404', `There is no route ${method} ${path}.`);
    }
    if (thrown instanceof HttpException && thrown.getStatus() < 500) {
      return new AssemblyError('INVALID_INPUT_ERROR', thrown.message);
    }
    if (!this.bus.isConnected) return natsIsDown();
    this.logger.error('A request failed', { err: thrown, method });
    if ((thrown as NodeJS.ErrnoException | undefined)?.code === 'ENOSPC') {
      return new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', "The server's disk is full.");
    }
    return new AssemblyError('SERVER_500', "The request failed; the server's log has the cause.");
  }
}
