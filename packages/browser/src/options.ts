import type { AssemblyStatus, ListedFile } from '@millrace/assembly';
import type { Failure } from './assembly/failure.ts';

export interface SignedParams {
  /** A signature covers the text, so give the very string that was signed. */
  params: object | string;
  signature?: string | null;
}

export interface Callbacks {
  onStart(assembly: AssemblyStatus): void;
  /** `input` is the element, or under jQuery a jQuery object. */
  onFileSelect(fileName: string, input: object): void;
  onProgress(bytesReceived: number, bytesExpected: number): void;
  onUpload(upload: ListedFile): void;
  onResult(step: string, result: ListedFile): void;
  onCancel(): void;
  onError(failure: Failure): void;
  onSuccess(assembly: AssemblyStatus): void;
}

export interface Options extends Partial<Callbacks> {
  service: string;
  wait: boolean;
  params: SignedParams['params'] | null;
  signature: string | null;
  /** Asked at the start of each upload, in place of `params` and `signature`. */
  sign: (() => SignedParams | Promise<SignedParams>) | null;
  modal: boolean;
  autoSubmit: boolean;
  processZeroFiles: boolean;
  triggerUploadOnFileSelection: boolean;
  exclude: string;
  fields: boolean | string | Record<string, unknown> | null;
  debug: boolean;
}

/** `scriptUrl` is that of a file in a server's `/js/`. */
export function defaultOptions(scriptUrl: string): Options {
  return {
    service: new URL('..', scriptUrl).href,
    wait: false,
    params: null,
    signature: null,
    sign: null,
    modal: true,
    autoSubmit: true,
    processZeroFiles: true,
    triggerUploadOnFileSelection: false,
    exclude: '',
    fields: false,
    debug: true,
  };
}

/** An option that is undefined changes nothing. */
export function withChanges(options: Options, changes: Partial<Options>): Options {
  const given = Object.entries<unknown>(changes).filter(([, value]) => value !== undefined);
  return { ...options, ...Object.fromEntries(given) };
}
