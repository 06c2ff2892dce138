import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';

export interface Upload {
  field: string;
  path: string;
  size: number;
}

export interface MultipartBody {
  contentType: string;
  length: number;
  chunks: AsyncIterable<Uint8Array>;
}

/** Streams from disk with a known length. Node's `FormData` can't size a file past 4 GiB. */
export function multipart(
  fields: readonly (readonly [string, string])[],
  uploads: readonly Upload[],
): MultipartBody {
  const boundary = randomUUID();
  const head = (disposition: string): string =>
    `\r\n--${boundary}\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
  const parts = [
    ...fields.map(([name, value]) => Buffer.from(head(`name=${quote(name)}`) + value)),
    ...uploads.flatMap((upload) => [
      Buffer.from(head(`name=${quote(upload.field)}; filename=${quote(basename(upload.path))}`)),
      upload,
    ]),
    Buffer.from(`\r\n--${boundary}--\r\n`),
  ];
  async function* chunks(): AsyncIterable<Uint8Array> {
    for (const part of parts) {
      if (!('path' in part)) yield part;
      else if (part.size > 0)
        yield* createReadStream(part.path, { end: part.size - 1, highWaterMark: 1 << 20 });
    }
  }
  return {
    contentType: `multipart/form-data; boundary=${boundary}`,
    length: parts.reduce((total, part) => total + ('path' in part ? part.size : part.length), 0),
    chunks: chunks(),
  };
}

/** As browsers escape a name. */
function quote(name: string): string {
  return `"${name.replace(/["\r\n]/g, encodeURIComponent).replaceAll('\\', '_')}"`;
}
