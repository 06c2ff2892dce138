import { renderStatus, type AssemblyStatus, type Describe, type History } from '@millrace/assembly';
import { FileLinks } from '@millrace/secrets';
import { Injectable } from '@nestjs/common';
import { PublicUrl } from '../http/public-url.ts';
import { openedOf } from './histories.ts';

@Injectable()
export class StatusView {
  constructor(
    private readonly links: FileLinks,
    private readonly publicUrl: PublicUrl,
  ) {}

  readonly describe: Describe = (file) => this.links.describe(this.publicUrl.value, file);

  /** `workspace` is the one that the caller has proven to belong to. */
  render(history: History, workspace: string | null = null): AssemblyStatus {
    const opened = openedOf(history);
    return renderStatus(history, opened, {
      publicUrl: this.publicUrl.value,
      describe: this.describe,
      authenticated: workspace === opened.assembly.workspace,
      now: Date.now(),
    });
  }
}
