import { pino, type Level, type Logger as Pino } from 'pino';

type Fields = Record<string, unknown>;

/** JSON lines on stderr, which leaves stdout to a command's result. */
export class Logger {
  private readonly pino: Pino;

  constructor(service: string, level: Level | 'silent') {
    this.pino = pino({ level, base: { service, pid: process.pid } }, process.stderr);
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
