import { AssemblyError } from '@millrace/assembly';
import { FileLinks } from '@millrace/secrets';
import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Contents } from './contents.ts';
import { CONFINEMENT, sendFile } from './send-file.ts';

@Controller('files')
export class FilesController {
  constructor(
    private readonly links: FileLinks,
    private readonly contents: Contents,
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
    const { storageKey, stub, mime } = target;
    const found = secondsLeft > 0 ? await this.contents.find({ storageKey, ...stub }) : null;
    if (!found) throw new AssemblyError('SERVER_404', 'This temporary file has expired.');
    const headers = {
      ...CONFINEMENT,
      'cache-control': `private, max-age=${secondsLeft}, immutable`,
      'content-type': mime,
    };
    await sendFile(request, response, { ...found, headers, etag: `"${token.slice(0, 16)}"` });
  }
}
