import {
  AssemblyError,
  assemblyScope,
  bindSteps,
  formatProblem,
  hideSecrets,
  readInstructions,
  throwIfErrors,
  type Instructions,
  type JsonObject,
  type Opened,
  type Started,
} from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Vault } from '@millrace/secrets';
import { STORAGE } from '@millrace/service';
import { Settings } from '@millrace/settings';
import type { Storage } from '@millrace/storage';
import { Inject, Injectable } from '@nestjs/common';
import type { Request } from 'express';
import { Authenticator, type Claim } from '../auth/authenticator.ts';
import { natsIsDown } from '../http/error.filter.ts';
import { FormReader, lengthOf, type FormFields } from '../http/form-reader.ts';
import { PublicUrl } from '../http/public-url.ts';
import { Draft } from './draft.ts';
import type { Follower } from './follower.ts';
import { Uploads } from './uploads.ts';

/** A body that takes longer is worth a record of its own, so that the assembly can be read meanwhile. */
const QUICK_BODY_MS = 200;
const RESERVED_FIELDS = [
  'params',
  'signature',
  'tus_num_expected_upload_files',
  'num_expected_upload_files',
];

/** Turns a request into an assembly, or into an error with none of its files kept. */
@Injectable()
export class Intake {
  constructor(
    private readonly settings: Settings,
    private readonly bus: Bus,
    @Inject(STORAGE) private readonly storage: Storage,
    private readonly vault: Vault,
    private readonly authenticator: Authenticator,
    private readonly publicUrl: PublicUrl,
  ) {}

  async receive(request: Request, id: string, follower: Follower): Promise<void> {
    if (!this.bus.isConnected) throw natsIsDown();
    const receivedAt = Date.now();
    const { limits, uploadIdleMs: idleMs } = this.settings;
    const uploads = new Uploads(this.storage, id);
    const form = new FormReader(request, { limits, idleMs, onFile: (part) => uploads.add(part) });
    const draft = new Draft(this.bus.log, id);
    try {
      const claim = this.authenticator.identify(await form.params);
      const instructions = readInstructions(claim.params, limits);
      throwIfErrors(instructions.problems);
      const opened = this.opened(request, id, claim, receivedAt);
      draft.opened = opened;

      if (!(await settlesWithin(form.done, QUICK_BODY_MS))) {
        await draft.append([]);
        void follower.until(({ ended }) => ended).then(() => {
          form.fail(new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', 'The server is stopping.'));
        });
      }
      await form.done;
      this.authenticator.verifyIfSigned(claim, form.fields.get('signature')?.[0]);
      const { files } = uploads;
      const started = await this.started(opened, instructions, form, files.length);
      await draft.append([started, { type: 'uploaded', at: started.at, files }]);
    } catch (error) {
      form.fail(error as Error);
      await form.done.catch(() => undefined);
      if (!draft.mayHoldFiles) await uploads.discard();
      // Cancelled or expired during the upload: the status says which.
      if (draft.isStored && follower.history.ended) return;
      await draft.abandon(error, form.bytesReceived);
      throw error;
    }
  }

  private opened(request: Request, id: string, { params, key }: Claim, at: number): Opened {
    const { region, uploadTimeoutMs } = this.settings;
    const publicUrl = this.publicUrl.value;
    return {
      type: 'opened',
      at,
      assembly: { id, workspace: key.workspace, authKey: key.key, region, parentId: null, publicUrl },
      client: {
        agent: request.get('user-agent') ?? null,
        ip: request.socket.remoteAddress ?? null,
        referer: request.get('referer') ?? null,
        sdk: request.get('transloadit-client') ?? null,
      },
      params: JSON.stringify(hideSecrets(params)),
      bytesExpected: lengthOf(request) || null,
      uploadDeadline: at + uploadTimeoutMs,
    };
  }

  private async started(
    { assembly }: Opened,
    instructions: Instructions,
    form: FormReader,
    expectedUploads: number,
  ): Promise<Started> {
    const { limits, assemblyTimeoutMs } = this.settings;
    const at = Date.now();
    const fields = { ...instructions.fields, ...userFields(form.fields) };
    const steps = await bindSteps(instructions.steps, {
      scope: assemblyScope(assembly, fields, at),
      limits,
      seal: (secret) => this.vault.seal(secret),
    });
    return {
      type: 'started',
      at,
      steps,
      fields,
      warnings: instructions.problems.map((problem) => ({ message: formatProblem(problem) })),
      expectedUploads,
      bytesReceived: form.bytesReceived,
      timeoutMs: assemblyTimeoutMs,
      maxJobs: limits.maxJobs,
    };
  }
}

/** A field that comes more than once, as from a group of checkboxes, is an array. */
function userFields(fields: FormFields): JsonObject {
  return Object.fromEntries(
    [...fields]
      .filter(([name]) => !RESERVED_FIELDS.includes(name))
      .map(([name, values]) => [name, values.length === 1 ? values[0] : values]),
  );
}

function settlesWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}
