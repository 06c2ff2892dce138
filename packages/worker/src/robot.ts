import type { Readable } from 'node:stream';
import type { FileObject, Meta, ParamsOf, RobotDefinition } from '@millrace/assembly';
import type { Limits } from '@millrace/settings';
import type { ByteRange } from '@millrace/storage';

export interface InputFile extends FileObject {
  /** The step that it came from. */
  step: string;
  /** The `as` of its entry in `use`. */
  role: string | null;
  uniquePrefix: string;
  uniqueOriginalPrefix: string;
  /** When its bytes were stored, in epoch milliseconds. */
  storedAt: number;
  stream(range?: ByteRange): Readable;
  /** For small files and ranges: the result is held in memory. */
  bytes(range?: ByteRange): Promise<Buffer>;
  /** A path to read the file at, for decoders that seek. It has no telling extension. */
  localPath(): Promise<string>;
}

/** An input that goes on as it is. No bytes are copied. */
export interface PassedFile {
  pass: InputFile;
  mime?: string;
  /** Laid over the input's. */
  meta?: Meta;
}

export interface NewFile {
  name: string;
  mime: string;
  /** An iterable is read while it is stored; what it throws fails the job. */
  content: Uint8Array | AsyncIterable<Uint8Array>;
  meta?: Meta;
}

export type Output = PassedFile | NewFile;

export interface RobotRun<Params> {
  /** Interpolated, parsed and with defaults, except that `deferred` ones keep their `${...}`. */
  params: Params;
  /** The file to work on; of a bundle, the first. */
  file: InputFile;
  /** Every input, in order: the bundle, or `file` and then the inputs that help with it. */
  inputs: readonly InputFile[];
  limits: Limits;
  /** Aborted when the assembly is cancelled or the job is past its deadline. */
  signal: AbortSignal;
  /**
   * Interpolates a deferred parameter's value, or a part of it, for one file. `path` is where the
   * value stands, such as `['accepts', 0, 2]`. A script that fails rejects with an
   * `AssemblyError` whose `cause` is the `ScriptError`.
   */
  evaluate: (
    path: readonly (string | number)[],
    value: unknown,
    file: InputFile,
  ) => Promise<unknown>;
  /** `message` is public. `detail` may quote the instructions: only authenticated callers see it. */
  warn: (message: string, detail?: string) => void;
  /** Records why `file` passed or not, for authenticated callers. Kept even if the run then fails. */
  explain: (passed: boolean, explanation: string) => void;
}

/**
 * A robot throws an `AssemblyError` for bad input, which fails its job at once. Anything else that
 * it throws counts as a fault of the infrastructure, and the job is tried again.
 */
export type Robot<Definition extends RobotDefinition = RobotDefinition> = (
  run: RobotRun<ParamsOf<Definition>>,
) => Promise<Output[]>;
