import type { IncomingMessage } from 'node:http';
import { Writable, type Readable } from 'node:stream';
import { AssemblyError, decodeText, messageOf } from '@millrace/assembly';
import type { Limits } from '@millrace/settings';
import { inCurrentSpan } from '@millrace/telemetry';
import busboy, { type Busboy } from 'busboy';

export interface FilePart {
  /** A broken client may leave out either name. */
  field: string | undefined;
  /** As the client sent it, folders included. */
  filename: string | undefined;
  content: Readable;
}

export interface FormOptions {
  limits: Limits;
  idleMs: number;
  onFile: (part: FilePart) => Promise<void>;
}

export type FormFields = ReadonlyMap<string, readonly string[]>;

/** The client went away, or stalled, before its body had ended. */
export class CutOffError extends AssemblyError {
  constructor(message: string) {
    super('REQUEST_PREMATURE_CLOSED', message);
  }
}

/** Small files arrive faster than they are stored, and each one that waits holds a file handle. */
const MAX_FILES_IN_FLIGHT = 32;
/** Closing on a client that still sends would reset the connection before it has read our reply. */
const LINGER_MS = 30_000;

/** Streams a multipart or urlencoded body: keeps its text fields, and hands on its files. */
export class FormReader {
  readonly fields = new Map<string, string[]>();
  bytesReceived = 0;
  /** Settles once no file is being handled any more, whether the body ended or failed. */
  readonly done: Promise<void>;

  private readonly parser: Busboy;
  private readonly inFlight = new Map<Readable, Promise<void>>();
  private readonly awaitedFields = new Map<string, (value: string) => void>();
  private resume: (() => void) | undefined;
  private failure: Error | undefined;
  private fieldBytes = 0;
  private fileCount = 0;

  constructor(
    private readonly request: IncomingMessage,
    private readonly options: FormOptions,
  ) {
    this.parser = createParser(request, options.limits);
    this.done = this.read();
    // It may fail while its owner is still busy with a field.
    this.done.catch(() => undefined);
  }

  /** Resolves as soon as the field has been read, or with undefined when `done` resolves. */
  field(name: string): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      const [known] = this.fields.get(name) ?? [];
      if (known !== undefined) resolve(known);
      this.awaitedFields.set(name, resolve);
      this.done.then(() => {
        resolve(undefined);
      }, reject);
    });
  }

  /** Stops reading, and has `done` reject with `error` unless it has settled. */
  fail(error: Error): void {
    this.failure ??= error;
    for (const content of this.inFlight.keys()) content.destroy(error);
    this.parser.destroy(error);
  }

  private async read(): Promise<void> {
    const { request, parser } = this;
    parser.on('field', (name, value, { valueTruncated }) => {
      this.addField(name, value, valueTruncated);
    });
    const addFile = inCurrentSpan(this.addFile.bind(this));
    parser.on('file', (field, content, { filename }) => {
      addFile({ field, filename, content });
    });
    parser.on('fieldsLimit', () => {
      this.refuse(`more than ${this.options.limits.maxFields} text fields (MILLRACE_MAX_FIELDS)`);
    });
    parser.on('error', (error) => {
      const message = `The form could not be read: ${messageOf(error)}.`;
      this.fail(new AssemblyError('INVALID_FORM_DATA', message));
    });
    this.watchConnection();
    request.pipe(this.throttle());

    await new Promise((resolve) => parser.once('close', resolve));
    request.setTimeout(0);
    await Promise.all(this.inFlight.values());
    if (!this.failure) return;
    discardRest(request);
    throw this.failure;
  }

  private watchConnection(): void {
    const { request, options } = this;
    const cutOff = (how: string): void => {
      const length = request.headers['content-length'];
      const share = `${this.bytesReceived}${length ? ` of ${length}` : ''} bytes`;
      this.fail(new CutOffError(`The upload ${how} after ${share}.`));
    };
    request.once('close', () => {
      if (!request.readableEnded) cutOff('was cut off');
    });
    request.setTimeout(options.idleMs, () => {
      cutOff(`stalled for ${options.idleMs / 1000} s (MILLRACE_UPLOAD_IDLE_SECONDS)`);
      request.destroy();
    });
  }

  private throttle(): Writable {
    const { maxUploadBytes } = this.options.limits;
    return new Writable({
      write: (chunk: Buffer, _encoding, next) => {
        this.bytesReceived += chunk.length;
        if (Math.max(this.bytesReceived, lengthOf(this.request)) > maxUploadBytes) {
          const message = `The upload is over ${maxUploadBytes} bytes (MILLRACE_MAX_UPLOAD_BYTES).`;
          this.fail(new AssemblyError('MAX_SIZE_EXCEEDED', message));
        }
        if (this.failure) return;
        this.parser.write(chunk, () => {
          if (this.inFlight.size < MAX_FILES_IN_FLIGHT) next();
          else this.resume = next;
        });
      },
      final: (next) => {
        this.parser.end();
        next();
      },
    });
  }

  private addField(name: string | undefined, value: string, isTruncated: boolean): void {
    if (name === undefined) return;
    const { maxFieldBytes } = this.options.limits;
    this.fieldBytes += Buffer.byteLength(value);
    if (isTruncated || this.fieldBytes > maxFieldBytes) {
      this.refuse(`more than ${maxFieldBytes} bytes of text fields (MILLRACE_MAX_FIELD_BYTES)`);
      return;
    }
    this.fields.set(name, [...(this.fields.get(name) ?? []), value]);
    this.awaitedFields.get(name)?.(value);
  }

  private addFile(part: FilePart): void {
    const { content } = part;
    // Whoever reads it sees the error. This is for a part that fails before anyone has begun to.
    content.on('error', () => undefined);
    const { maxFiles } = this.options.limits;
    const isParams = part.field === 'params';
    if (!isParams && ++this.fileCount > maxFiles) {
      const message = `The form has more than ${maxFiles} files (MILLRACE_MAX_FILES).`;
      this.fail(new AssemblyError('MAX_NUMBER_OF_FILES_EXCEEDED', message));
    }
    if (this.failure) return;
    const handling = (isParams ? this.readParamsFile(content) : this.options.onFile(part))
      .catch((error: unknown) => {
        this.fail(error as Error);
      })
      .then(() => {
        this.inFlight.delete(content);
        if (this.inFlight.size >= MAX_FILES_IN_FLIGHT) return;
        const { resume } = this;
        this.resume = undefined;
        resume?.();
      });
    this.inFlight.set(content, handling);
  }

  /** `curl -F params=@file` sends the instructions as a file. */
  private async readParamsFile(content: Readable): Promise<void> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of content as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > this.options.limits.maxFieldBytes) break;
    }
    const isTruncated = size > this.options.limits.maxFieldBytes;
    this.addField('params', decodeText(Buffer.concat(chunks)), isTruncated);
  }

  private refuse(excess: string): void {
    this.fail(new AssemblyError('INVALID_FORM_DATA', `The form has ${excess}.`));
  }
}

function createParser({ headers }: IncomingMessage, limits: Limits): Busboy {
  try {
    return busboy({
      headers,
      defParamCharset: 'utf8',
      preservePath: true,
      fileHwm: 1024 * 1024,
      limits: {
        fields: limits.maxFields,
        fieldSize: limits.maxFieldBytes + 1,
        fieldNameSize: 1024,
      },
    });
  } catch (error) {
    throw new AssemblyError(
      'INVALID_FORM_DATA',
      'Send a multipart or urlencoded form, with the JSON in its "params" field.',
      { reason: messageOf(error) },
    );
  }
}

export function lengthOf({ headers }: IncomingMessage): number {
  return Number(headers['content-length'] ?? 0);
}

function discardRest(request: IncomingMessage): void {
  if (request.destroyed) return;
  const linger = setTimeout(() => request.destroy(), LINGER_MS).unref();
  request.once('close', () => {
    clearTimeout(linger);
  });
  request.unpipe().resume();
}
