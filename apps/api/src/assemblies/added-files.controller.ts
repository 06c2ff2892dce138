import {
  AssemblyError,
  messageOf,
  randomId,
  type FileRecord,
  type History,
} from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Egress, EgressRefusal } from '@millrace/egress';
import { Settings } from '@millrace/settings';
import { storeFile } from '@millrace/storage';
import { Controller, HttpCode, Param, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Done } from '../http/done.ts';
import { queryText } from '../http/query.ts';
import { Histories, openedOf } from './histories.ts';
import { LateUploads } from './late-uploads.ts';
import { tooLarge } from './orders.ts';
import { uploadRecord, withSizeCheck } from './uploads.ts';

/** For clients that upload somewhere else first, and have us fetch each announced file from there. */
@Controller('assemblies/:id')
export class AddedFilesController {
  constructor(
    private readonly histories: Histories,
    private readonly lateUploads: LateUploads,
    private readonly bus: Bus,
    private readonly egress: Egress,
    private readonly settings: Settings,
  ) {}

  @Post('reserve_file')
  @HttpCode(200)
  async reserve(@Req() request: Request, @Param('id') id: string): Promise<Done> {
    await this.lateUploads.admit(
      await this.histories.get(id),
      'a reserved file',
      Number(queryText(request, 'size')),
    );
    return { ok: 'ASSEMBLY_FILE_RESERVED', message: 'The assembly has room for the file.' };
  }

  @Post('add_file')
  @HttpCode(200)
  async add(@Req() request: Request, @Param('id') id: string): Promise<Done> {
    const [url, name = ''] = [queryText(request, 's3Url'), queryText(request, 'filename')];
    if (!url)
      throw new AssemblyError('INVALID_INPUT_ERROR', 'add_file needs "s3Url" in its query.');
    const history = await this.histories.get(id);
    await this.lateUploads.admit(history, name, Number(queryText(request, 'size')));
    const file = await this.fetch(
      history,
      url,
      queryText(request, 'fieldname') ?? 'file',
      name,
    ).catch(
      // The client doesn't try again, so the assembly would wait in vain.
      (error: unknown) => this.lateUploads.fail(history, importError(name, error)),
    );
    await this.histories.record(history, { type: 'uploaded', at: Date.now(), files: [file] });
    return { ok: 'ASSEMBLY_FILE_ACCEPTED', message: 'The file was added.' };
  }

  private async fetch(
    history: History,
    url: string,
    field: string,
    name: string,
  ): Promise<FileRecord> {
    const { assembly, maxFileBytes, uploadDeadline } = openedOf(history);
    const signal = AbortSignal.timeout(Math.max(0, uploadDeadline - Date.now()));
    const { maxRedirects } = this.settings.limits;
    const { status, body } = await this.egress.request(url, { maxRedirects, signal });
    try {
      if (status !== 200) throw new EgressRefusal(`its server answered HTTP ${status}`);
      const content = withSizeCheck(body, (size) => {
        if (size > maxFileBytes) throw tooLarge(name, maxFileBytes);
      });
      return uploadRecord(
        randomId(),
        await storeFile(this.bus.storage, assembly.id, content),
        field,
        name,
      );
    } finally {
      body.destroy();
    }
  }
}

function importError(name: string, error: unknown): AssemblyError {
  if (error instanceof AssemblyError) return error;
  // A system error's message names paths and addresses; its code doesn't.
  const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error);
  return new AssemblyError(
    'IMPORT_FILE_ERROR',
    `${JSON.stringify(name)} could not be fetched: ${cause}.`,
  );
}
