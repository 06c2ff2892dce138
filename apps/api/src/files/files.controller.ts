import { pipeline } from 'node:stream/promises';
import { AssemblyError } from '@millrace/assembly';
import { FileLinks } from '@millrace/secrets';
import { STORAGE } from '@millrace/service';
import type { ByteRange, Storage } from '@millrace/storage';
import { Controller, Get, Inject, Param, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';

@Controller('files')
export class FilesController {
  constructor(
    private readonly links: FileLinks,
    @Inject(STORAGE) private readonly storage: Storage,
  ) {}

  /** The name is there for people and for `curl -O`. The token alone picks the file. */
  @Get(':token/:name')
  async download(
    @Param('token') token: string,
    @Req() request: Request,
    @Res() response: Response,
  ): Promise<void> {
    const target = this.links.read(token);
    if (!target) throw new AssemblyError('SERVER_404', 'There is no such file.');
    const secondsLeft = Math.ceil((target.expiresAt - Date.now()) / 1000);
    const size = secondsLeft > 0 ? await this.storage.size(target.storageKey) : null;
    if (size === null) throw new AssemblyError('SERVER_404', 'This temporary file has expired.');

    const etag = `"${token.slice(0, 16)}"`;
    response.set({
      'Accept-Ranges': 'bytes',
      'Cache-Control': `private, max-age=${secondsLeft}, immutable`,
      // An upload may be HTML or SVG, and must not run scripts as this origin.
      'Content-Security-Policy':
        "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; media-src 'self'",
      'X-Content-Type-Options': 'nosniff',
      ETag: etag,
    });
    if (request.fresh) return void response.status(304).end();

    const range = rangeOf(request, size, etag);
    if (range === 'unsatisfiable') {
      return void response.status(416).set('Content-Range', `bytes */${size}`).end();
    }
    if (range) {
      response.status(206).set('Content-Range', `bytes ${range.start}-${range.end}/${size}`);
    }
    // Not `set`, which would add a charset that the file may not have.
    response.setHeader('Content-Type', target.mime);
    response.setHeader('Content-Length', range ? range.end - range.start + 1 : size);
    if (request.method === 'HEAD') return void response.end();
    await pipeline(this.storage.stream(target.storageKey, range), response).catch(unlessClientLeft);
  }
}

/** A malformed header, several ranges, or an `If-Range` for other content all get the whole file. */
function rangeOf(
  request: Request,
  size: number,
  etag: string,
): ByteRange | 'unsatisfiable' | undefined {
  if ((request.get('if-range') ?? etag) !== etag) return undefined;
  const ranges = request.range(size, { combine: true });
  if (ranges === -1) return 'unsatisfiable';
  return Array.isArray(ranges) && ranges.type === 'bytes' && ranges.length === 1
    ? ranges[0]
    : undefined;
}

function unlessClientLeft(error: unknown): void {
  if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
}
