import type { Readable } from 'node:stream';
import type {
  FileObject,
  Location,
  Meta,
  ParamsOf,
  RobotDefinition,
  Serving,
} from '@millrace/assembly';
import type { Egress } from '@millrace/egress';
import type { Remotes, Stub } from '@millrace/remote';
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
  /** Stands for these very bytes, so a key to cache findings under. Empty while they are written. */
  identity: string;
  /**
   * Only of a stub, or a large file in a bucket. `localPath` would download all of it; `avInputOf`
   * reads through this instead.
   */
  stub?: {
    /** A loopback URL that answers range requests until the job ends. */
    url(): Promise<string>;
  };
}

/** An input that goes on as it is. No bytes are copied. */
export interface PassedFile {
  pass: InputFile;
  /** Where a robot that `stores` has put it. */
  location?: Location;
  mime?: string;
  /** Laid over the input's. */
  meta?: Meta;
  serving?: Serving;
}

export interface NewFile {
  name: string;
  /** Absent: found from the content. */
  mime?: string;
  /** Makes it an original of its own, as an imported file is. */
  origin?: { path: string; importUrl?: string };
  /** An iterable is read while it is stored; what it throws fails the job. */
  content: Uint8Array | AsyncIterable<Uint8Array>;
  /** Laid over what is read from the content of an image, audio, video or PDF. */
  meta?: Meta;
  serving?: Serving;
  /**
   * Whether a viewer on the CDN route may read it while it is being written. It needs a `mime`, and
   * no metadata is read from it.
   */
  isLive?: boolean;
  /** Whether `mime` and `meta` are all there is to say, as of a segment that can't be read alone. */
  isDescribed?: boolean;
}

/** An imported file whose bytes stay at their origin until something reads them. */
export interface NewStub extends Omit<NewFile, 'content' | 'isLive'> {
  stub: Stub;
}

export type Output = PassedFile | NewFile | NewStub;

/** An async iterable is asked for the next output only when the one before is stored. */
export type Outputs = Iterable<Output> | AsyncIterable<Output>;

/**
 * A robot's answer when its job is better done in parts. Each part becomes a job with the same
 * inputs and parameters, which any worker may take. A last job gathers what the parts put out, and
 * only its outputs are the step's.
 */
export interface Split {
  /** What each part needs to know, as JSON. There must be at least one. */
  parts: readonly Meta[];
}

export type Stage =
  | { kind: 'whole' }
  | { kind: 'part'; part: Meta }
  /** `files` are the outputs of all parts, in the order of the parts. No metadata is read from them. */
  | { kind: 'gather'; files: readonly InputFile[] };

export interface RobotRun<Params> {
  /** Interpolated, parsed and with defaults, except that `deferred` ones keep their `${...}`. */
  params: Params;
  /** The file to work on; of a bundle, the first. */
  file: InputFile;
  /** Every input, in order: the bundle, or `file` and then the inputs that help with it. */
  inputs: readonly InputFile[];
  /** `whole`, unless this robot has split the job. */
  stage: Stage;
  /** The assembly's fields. On the CDN route, the query is among them. */
  fields: Meta;
  /** When the job will be aborted, for a tool that may take all of that time. */
  deadline: { ms: number; setting: string };
  /** Says how much of the job is done, from 0 to 1. It may be called at any rate. */
  progress: (share: number) => void;
  limits: Limits;
  /** The costly metadata keys that the step's `output_meta` asks for. */
  metaExtras: readonly string[];
  /** The only way out to the network. */
  egress: Egress;
  /** A new empty folder, which lasts until the outputs are stored. */
  scratch: () => Promise<string>;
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
  /** For the `catch` of one file of an import. It throws again unless the step has `ignore_errors`. */
  forgive: (error: unknown) => undefined;
}

/**
 * A robot throws an `AssemblyError` for bad input, which fails its job at once. Anything else that
 * it throws counts as a fault of the infrastructure, and the job is tried again.
 */
export type Robot<Definition extends RobotDefinition = RobotDefinition> = (
  run: RobotRun<ParamsOf<Definition>>,
) => Promise<Outputs | Split>;

/** A robot with `takes: 'none'`. */
export type Importer<Definition extends RobotDefinition> = (
  run: Omit<RobotRun<ParamsOf<Definition>>, 'file' | 'inputs' | 'evaluate' | 'explain'> & {
    remotes: Remotes;
  },
) => Promise<Outputs>;
