import type { IncomingMessage } from 'node:http';
import { AssemblyError, HTTP_STATUS_OF } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { DISK_FULL, isDiskFull, StorageError } from '@millrace/storage';
import { Logger } from '@millrace/telemetry';
import {
  Catch,
  HttpException,
  NotFoundException,
  type ArgumentsHost,
  type ExceptionFilter,
} from '@nestjs/common';
import type { Request, Response } from 'express';
import { BusyError } from './busy-error.ts';
import { queryText } from './query.ts';

const RETRIES_ONLY_ON_413 = /^(node-sdk:[0-3]\.|java-sdk|android-sdk)/;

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
    const error = this.explain(thrown, request);
    if (response.headersSent) {
      response.destroy();
      return;
    }
    const { code, message, details } = error;
    const retryIn = error instanceof BusyError ? error.retryInSeconds : undefined;
    const wants413 =
      code === 'RATE_LIMIT_REACHED' &&
      RETRIES_ONLY_ON_413.test(request.get('transloadit-client') ?? '');
    const status = wants413 ? 413 : HTTP_STATUS_OF[code];
    const body = {
      error: code,
      http_code: status,
      message,
      reason: details.reason,
      info: retryIn && { retryIn },
    };
    if (retryIn) response.set('Retry-After', String(retryIn));
    // A script tag runs only what comes with a 200.
    if (request.method === 'GET' && queryText(request, 'callback'))
      response.status(200).jsonp(body);
    else response.status(status).json(body);
  }

  explain(
    thrown: unknown,
    { method, url = '' }: Pick<IncomingMessage, 'method' | 'url'>,
  ): AssemblyError {
    if (thrown instanceof AssemblyError) return thrown;
    if (thrown instanceof NotFoundException) {
      return new AssemblyError(
        'SERVER_404',
        `There is no route ${method ?? ''} ${url.replace(/\?.*/, '')}.`,
      );
    }
    if (thrown instanceof HttpException && thrown.getStatus() < 500) {
      return new AssemblyError('INVALID_INPUT_ERROR', thrown.message);
    }
    if (!this.bus.isConnected) return natsIsDown();
    this.logger.error('A request failed', { err: thrown, method });
    if (thrown instanceof StorageError && thrown.diagnosis.isPassing) {
      const message = 'The server has lost its connection to storage. Try again shortly.';
      return new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', message);
    }
    if (isDiskFull(thrown)) return new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', DISK_FULL);
    return new AssemblyError('SERVER_500', "The request failed; the server's log has the cause.");
  }
}
