import {
  pino,
  stdSerializers,
  type DestinationStream,
  type Level,
  type Logger as Pino,
} from 'pino';
import { currentIds, idsOfError } from './tracer.ts';

type Fields = Record<string, unknown>;

/** JSON lines on stderr, which leaves stdout to a command's result. */
export class Logger {
  private readonly pino: Pino;

  constructor(
    service: string,
    level: Level | 'silent',
    destination: DestinationStream = process.stderr,
  ) {
    this.pino = pino(
      {
        level,
        base: { service, pid: process.pid },
        mixin: (fields) => ({ ...currentIds(), ...idsOfError((fields as Fields).err) }),
        serializers: { err: describeError },
        hooks: { streamWrite: withoutUrlSecrets },
      },
      destination,
    );
  }

  debug(message: string, fields: Fields = {}): void {
    this.pino.debug(fields, message);
  }

  info(message: string, fields: Fields = {}): void {
    this.pino.info(fields, message);
  }

  warn(message: string, fields: Fields = {}): void {
    this.pino.warn(fields, message);
  }

  error(message: string, fields: Fields = {}): void {
    this.pino.error(fields, message);
  }
}

/** Libraries hang requests, options and credentials on their errors, so only known fields pass. */
function describeError(error: unknown): Fields {
  if (typeof error !== 'object' || error === null) return { message: String(error) };
  const { type, message, stack, code } = stdSerializers.err(error as Error) as Fields;
  return { type, message, stack, code };
}

/** A URL carries its password before the host, and its signature in the query. */
function withoutUrlSecrets(line: string): string {
  return line.replace(/:\/\/[^\s"\\]+/g, (url) =>
    url.replace(/^:\/\/[^/?]*@/, '://[hidden]@').replace(/\?.*/, '?[hidden]'),
  );
}
