import { Accounts, type AuthKey } from '@millrace/accounts';
import {
  AssemblyError,
  mergeParams,
  overridesOf,
  privilegedPart,
  readAuthLimits,
  readInstructions,
  readOptions,
  throwIfErrors,
  valueAt,
  type AuthLimits,
  type Instructions,
  type JsonObject,
  type JsonPath,
  type TemplateCopy,
} from '@millrace/assembly';
import { PatternError, patternOf } from '@millrace/conditions';
import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';
import { Library, type Template } from '../templates/library.ts';

/** What a request asks for, merged with its template and found fit to run. */
export interface Order {
  key: AuthKey;
  params: JsonObject;
  template: TemplateCopy | null;
  isTrusted: boolean;
  instructions: Instructions;
  /** Whether the value at this path of the merged params came from the template alone. */
  isPrivate: (path: JsonPath) => boolean;
  maxFileBytes: number;
  maxFiles: number;
}

type Request = Pick<Order, 'key' | 'params' | 'template' | 'isTrusted'> & { referer?: string };

@Injectable()
export class Orders {
  constructor(
    private readonly accounts: Accounts,
    private readonly library: Library,
    private readonly settings: Settings,
  ) {}

  async templateNamedIn(
    { template_id: id }: JsonObject,
    workspace: string,
  ): Promise<Template | null> {
    if (id === undefined || id === null || id === '') return null;
    if (typeof id === 'string') return this.library.templates.get(workspace, id);
    throw new AssemblyError(
      'INVALID_PARAMS_FIELD',
      "template_id: expected a template's id or name.",
    );
  }

  /** Why the key alone is not enough for these params, if it isn't. */
  async needForProof(
    key: AuthKey,
    params: JsonObject,
    template: Template | null,
  ): Promise<string | null> {
    const workspace = await this.accounts.workspaces.get(key.workspace);
    if (workspace?.requiresSignature) return 'This workspace requires a signature';
    if (template?.requiresSignature) return 'This template requires a signature';
    const part = privilegedPart(params, template?.content);
    return part ? `Only a signed request may set ${part}` : null;
  }

  /** `referer` is the request's header, where it has one. */
  accept({ key, params, template: copy, isTrusted, referer }: Request): Order {
    const template = copy && { id: copy.id, name: copy.name, content: copy.content };
    const content = template?.content ?? {};
    if (
      template &&
      'steps' in overridesOf(params) &&
      !readOptions(content).options.allow_steps_override
    ) {
      const message =
        'This template has "allow_steps_override": false, so the request may not bring steps.';
      throw new AssemblyError('TEMPLATE_DENIES_STEPS_OVERRIDE', message);
    }
    const instructions = readInstructions(
      template ? mergeParams(content, params) : params,
      this.settings.limits,
    );
    const isPrivate = (path: JsonPath): boolean => {
      const own = valueAt(params, path);
      // An object of the request may have been merged with one of the template.
      return template !== null && (own === undefined || typeof own === 'object');
    };
    // A request may tighten its template's limits, never loosen them.
    const [own, inherited] = [readAuthLimits(params), readAuthLimits(content)];
    throwIfErrors(
      [...instructions.problems, ...inherited.problems],
      (path) => path[0] === 'auth' || isPrivate(path),
    );
    const limits = [own.limits, inherited.limits];
    if (referer) for (const { referer: pattern } of limits) checkReferer(referer, pattern);
    const least = (name: Exclude<keyof AuthLimits, 'referer'>, ceiling: number): number =>
      Math.min(ceiling, ...limits.map((given) => given[name] ?? Infinity));
    const maxFileBytes = least('max_size', this.settings.limits.maxUploadBytes);
    const maxFiles = least('max_number_of_files', this.settings.limits.maxFiles);
    return { key, params, template, isTrusted, instructions, isPrivate, maxFileBytes, maxFiles };
  }
}

export function checkReferer(referer: string, pattern = ''): void {
  try {
    if (pattern === '' || patternOf(pattern).test(referer)) return;
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new AssemblyError(
      'INVALID_AUTH_REFERER_PARAMETER',
      'auth.referer is not a valid RE2 regular expression.',
    );
  }
  throw new AssemblyError(
    'REFERER_MISMATCH',
    `The Referer ${referer} does not match auth.referer.`,
  );
}

export function tooLarge(name: string, maxFileBytes: number): AssemblyError {
  const limit = `${maxFileBytes} bytes (auth.max_size, or MILLRACE_MAX_UPLOAD_BYTES)`;
  return new AssemblyError('MAX_SIZE_EXCEEDED', `${JSON.stringify(name)} is over ${limit}.`);
}

export function checkFileCount(count: number, maxFiles: number): void {
  if (count <= maxFiles) return;
  const limit = `${maxFiles} (auth.max_number_of_files, or MILLRACE_MAX_FILES)`;
  throw new AssemblyError('MAX_NUMBER_OF_FILES_EXCEEDED', `${count} files are more than ${limit}.`);
}
