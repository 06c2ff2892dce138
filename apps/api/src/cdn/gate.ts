import { Accounts, type AuthKey } from '@millrace/accounts';
import { AssemblyError, isObject, readAuthLimits, ROBOTS } from '@millrace/assembly';
import { Injectable } from '@nestjs/common';
import { checkReferer } from '../assemblies/orders.ts';
import { Library, type Template } from '../templates/library.ts';
import { valueOf, withoutProof, type Address, type Query } from './address.ts';
import { verifyUrl, type Proof } from './signed-url.ts';

/** All that decides what a reply holds. Viewers with the same wish share one. */
export interface Wish {
  template: Template;
  input: string;
  query: Query;
}

export interface Admission {
  wish: Wish;
  proof: Proof | null;
}

/** Null for a template that serves nothing. */
type Door = { referer: string | undefined } | null;

/** Decides who may ask for what. For a template that exists, it reads only this process's memory. */
@Injectable()
export class Gate {
  private readonly doors = new WeakMap<Template, Door>();

  constructor(
    private readonly accounts: Accounts,
    private readonly library: Library,
  ) {}

  async admit(address: Address, referer: string | undefined): Promise<Admission> {
    const { workspace, query } = address;
    const template = await this.servingTemplate(workspace, address.template);
    const isSigned = valueOf(query, 'sig') !== undefined;
    const proof = isSigned ? verifyUrl(address, await this.signersOf(address), Date.now()) : null;
    if (!proof) this.refuseIfPrivate(template);
    if (referer) checkReferer(referer, this.doorOf(template)?.referer);
    const input = proof?.input ?? address.input;
    return { wish: { template, input, query: withoutProof(query) }, proof };
  }

  /** A template without a serve step is as good as missing. */
  async servingTemplate(workspace: string, idOrName: string): Promise<Template> {
    const template = await this.library.templates.find(workspace, idOrName);
    if (template && this.doorOf(template)) return template;
    const message = 'That workspace has no template of that name with a /file/serve step.';
    throw new AssemblyError('TEMPLATE_NOT_FOUND', message);
  }

  /** The key that acts for viewers who bring none: the workspace's oldest. */
  ownKeyOf({ workspace }: Template): AuthKey {
    const [key] = this.accounts.keysOf(workspace);
    if (key) return key;
    throw new AssemblyError('GET_ACCOUNT_UNKNOWN_AUTH_KEY', 'That workspace has no key.');
  }

  private refuseIfPrivate({ workspace, requiresSignature }: Template): void {
    if (!requiresSignature && !this.accounts.workspaces.peek(workspace)?.requiresSignature) return;
    const owner = requiresSignature ? 'template' : 'workspace';
    const message = `This ${owner} requires a signed URL, and this one has no "sig".`;
    throw new AssemblyError('NO_SIGNATURE_FIELD', message);
  }

  private async signersOf({ workspace, query }: Address): Promise<AuthKey[]> {
    const name = valueOf(query, 'auth_key');
    if (name === undefined) return this.accounts.keysOf(workspace);
    const key = await this.accounts.keys.get(name);
    if (key?.workspace === workspace) return [key];
    const message = 'That workspace does not have the key in auth_key, or has revoked it.';
    throw new AssemblyError('GET_ACCOUNT_UNKNOWN_AUTH_KEY', message);
  }

  private doorOf(template: Template): Door {
    const known = this.doors.get(template);
    if (known !== undefined) return known;
    const { content } = template;
    const steps = Object.values(isObject(content.steps) ? content.steps : {});
    const serves = steps.some((step) => isObject(step) && ROBOTS.get(String(step.robot))?.serves);
    const door = serves ? { referer: readAuthLimits(content).limits.referer } : null;
    this.doors.set(template, door);
    return door;
  }
}
