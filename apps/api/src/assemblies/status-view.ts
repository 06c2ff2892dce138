import { AssemblyError, renderStatus, type AssemblyStatus, type History } from '@millrace/assembly';
import { FileLinks } from '@millrace/secrets';
import { Injectable } from '@nestjs/common';
import { PublicUrl } from '../http/public-url.ts';

@Injectable()
export class StatusView {
  constructor(
    private readonly links: FileLinks,
    private readonly publicUrl: PublicUrl,
  ) {}

  /** `workspace` is the one that the caller has proven to belong to. */
  render(history: History, workspace: string | null = null): AssemblyStatus {
    const { opened } = history;
    if (!opened) throw new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', 'The server is stopping.');
    const base = this.publicUrl.value;
    return renderStatus(history, opened, {
      assemblyUrl: `${base}/assemblies/${opened.assembly.id}`,
      describe: (file) => this.links.describe(base, file),
      authenticated: workspace === opened.assembly.workspace,
      now: Date.now(),
    });
  }
}
