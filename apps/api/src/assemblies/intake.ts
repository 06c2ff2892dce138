import { AssemblyError } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';
import type { Request } from 'express';
import { Authenticator, requireProof, verifyIfSigned, type Claim } from '../auth/authenticator.ts';
import { Nonces } from '../auth/nonces.ts';
import { RateLimiter } from '../auth/rate-limiter.ts';
import { natsIsDown } from '../http/error.filter.ts';
import { FormReader, lengthOf } from '../http/form-reader.ts';
import { Draft } from './draft.ts';
import type { Follower } from './follower.ts';
import { announcedUploads, userFields } from './form-contents.ts';
import { Openings } from './openings.ts';
import { Orders, type Order } from './orders.ts';
import { Overload } from './overload.ts';
import { reportProgress, settlesWithin } from './progress.ts';
import { Uploads } from './uploads.ts';

/** A body that takes longer is worth a record of its own, so that the assembly can be read meanwhile. */
const QUICK_BODY_MS = 200;

/** Turns a request into an assembly, or into an error with none of its files kept. */
@Injectable()
export class Intake {
  constructor(
    private readonly settings: Settings,
    private readonly bus: Bus,
    private readonly authenticator: Authenticator,
    private readonly rateLimiter: RateLimiter,
    private readonly overload: Overload,
    private readonly nonces: Nonces,
    private readonly orders: Orders,
    private readonly openings: Openings,
  ) {}

  async receive(request: Request, id: string, follower: Follower): Promise<Order> {
    if (!this.bus.isConnected) throw natsIsDown();
    const opening = {
      id,
      parentId: null,
      at: Date.now(),
      bytesExpected: lengthOf(request) || null,
    };
    const { limits, uploadIdleMs: idleMs } = this.settings;
    const uploads = new Uploads(this.bus.storage, id);
    const form = new FormReader(request, { limits, idleMs, onFile: (part) => uploads.add(part) });
    const draft = new Draft(this.bus.log, id);
    let order: Order | undefined;
    let returnNonce: (() => Promise<void>) | undefined;
    try {
      const params = await form.field('params');
      const claim = await this.authenticator.identify(
        params,
        request.get('authorization'),
        'assemblies:write',
      );
      order = await this.admit(request, claim, form);
      this.overload.refuseIfFull(order.instructions.steps);
      uploads.limitTo(order);
      returnNonce = await this.nonces.spend(claim);
      const opened = this.openings.opened(request, order, opening);
      draft.opened = opened;

      if (!(await settlesWithin(form.done, QUICK_BODY_MS)))
        await this.awaitInPublic(form, draft, follower);
      await form.done;
      verifyIfSigned(claim, await form.field('signature'));
      const { files } = uploads;
      const events = await this.openings.started(opened, order, {
        files,
        formFields: userFields(form.fields),
        expectedTusUploads: announcedUploads(form.fields, files.length),
        bytesReceived: form.bytesReceived,
      });
      await draft.append(events);
      return order;
    } catch (error) {
      form.fail(error as Error);
      await form.done.catch(() => undefined);
      if (!draft.mayHoldFiles) await Promise.all([uploads.discard(), returnNonce?.()]);
      // Cancelled or expired during the upload: the status says which.
      if (order && draft.isStored && follower.history.ended) return order;
      await draft.abandon(error, form.bytesReceived);
      throw error;
    }
  }

  private async admit(request: Request, claim: Claim, form: FormReader): Promise<Order> {
    const { key, params } = claim;
    const template = await this.orders.templateNamedIn(params, key.workspace);
    const need = await this.orders.needForProof(key, params, template);
    if (need && !claim.bearer) requireProof(claim, await form.field('signature'), need);
    // Most clients send the signature before their files, and need not send those in vain.
    const [signature] = form.fields.get('signature') ?? [];
    verifyIfSigned(claim, signature);
    // After the proof, so that strangers can't use up the allowance of a key that needs one.
    this.rateLimiter.take(key.key);
    return this.orders.accept({
      key,
      params,
      template,
      isTrusted: need !== null || claim.bearer !== null || Boolean(signature && claim.auth.expires),
      referer: request.get('referer'),
    });
  }

  /** Lets others watch the rest of the body arrive, and cancel it. */
  private async awaitInPublic(form: FormReader, draft: Draft, follower: Follower): Promise<void> {
    await draft.append([]);
    void follower
      .until(({ ended }) => ended)
      .then(() => {
        form.fail(new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', 'The server is stopping.'));
      });
    await reportProgress(form.done, () =>
      draft.append([{ type: 'received', at: Date.now(), tusId: null, bytes: form.bytesReceived }]),
    );
  }
}
