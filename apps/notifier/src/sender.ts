import { Accounts } from '@millrace/accounts';
import {
  assemblyScope,
  messageOf,
  renderStatus,
  type History,
  type Opened,
} from '@millrace/assembly';
import { Egress } from '@millrace/egress';
import { FileLinks } from '@millrace/secrets';
import { Settings } from '@millrace/settings';
import { interpolate, ScriptError } from '@millrace/variables';
import { Injectable } from '@nestjs/common';
import { formOf, slimmed } from './payload.ts';
import { post, refusal, type Answer } from './post.ts';

@Injectable()
export class Sender {
  constructor(
    private readonly accounts: Accounts,
    private readonly egress: Egress,
    private readonly links: FileLinks,
    private readonly settings: Settings,
  ) {}

  /** Fills in `${fields.*}` and the like. If a script fails, the result is no URL and is refused. */
  async resolveUrl(
    written: string,
    { started }: History,
    { assembly, at }: Opened,
  ): Promise<string> {
    const scope = assemblyScope(assembly, started?.fields ?? {}, at);
    try {
      return String(await interpolate(written, scope, { limits: this.settings.limits }));
    } catch (error) {
      if (error instanceof ScriptError) return messageOf(error);
      throw error;
    }
  }

  async send(url: string, history: History, opened: Opened): Promise<Answer> {
    const { authKey, publicUrl } = opened.assembly;
    const key = await this.accounts.keys.get(authKey);
    if (!key) return refusal('The key that created the assembly has been revoked.');
    const status = renderStatus(history, opened, {
      publicUrl,
      describe: (file) => this.links.describe(publicUrl, file),
      // A public key is enough to choose the receiver.
      authenticated: false,
      now: Date.now(),
    });
    const form = formOf(slimmed(status, opened.notify?.omit ?? []), key);
    return post(this.egress, url, form, this.settings.notifyTimeoutMs);
  }
}
