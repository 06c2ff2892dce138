import {
  AssemblyError,
  check,
  evaluate,
  outputParamsSchema,
  throwIfErrors,
  under,
  validationCodeOf,
  withoutAbsent,
  type AssemblyEvent,
  type Decision,
  type FileObject,
  type FileRecord,
  type Job,
  type JobInput,
  type JsonObject,
  type Reported,
  type RobotDefinition,
  type Warning,
} from '@millrace/assembly';
import { hasVariables, type Scope } from '@millrace/variables';
import type { z } from 'zod';
import { checkFilledIn, emptySecrets } from './filled-in.ts';
import { openInput } from './input-file.ts';
import { OutputWriter } from './outputs.ts';
import { ProgressThrottle } from './progress.ts';
import { Readers } from './readers.ts';
import type { InputFile, Robot, RobotRun, Stage } from './robot.ts';
import { fileVariable, scopeOf, useVariable } from './scope.ts';
import { Scratch } from './scratch.ts';
import type { Workbench } from './workbench.ts';

export interface LoadedRobot {
  definition: RobotDefinition;
  run: Robot;
}

type OutputParams = z.output<typeof outputParamsSchema>;

/** What an attempt comes to: its outputs, or the parts to do instead. */
export type Yield = Pick<Reported, 'files' | 'parts'>;

/** One attempt at a job: resolves its parameters, runs the robot and stores the outputs. */
export class JobRun {
  readonly warnings: Warning[] = [];
  readonly decisions: Decision[] = [];
  readonly forgiven: AssemblyError[] = [];
  private readonly signal: AbortSignal;
  private readonly scratch: Scratch;
  private readonly readers: Readers;
  private readonly progress: ProgressThrottle;
  private readonly records = new Map<InputFile, FileRecord>();
  private readonly inputs: readonly InputFile[];
  private use: Promise<Scope> | undefined;

  constructor(
    private readonly job: Job,
    private readonly robot: LoadedRobot,
    private readonly bench: Workbench,
    attempt: AbortController,
    /** Takes news for the log that is not worth waiting for. */
    private readonly tell: (event: AssemblyEvent) => void,
  ) {
    this.signal = attempt.signal;
    this.progress = new ProgressThrottle(job, tell);
    this.scratch = new Scratch(bench.scratchDir);
    this.readers = new Readers(bench, this.scratch, attempt);
    this.inputs = job.inputs.map((input) => this.open(input));
  }

  /** A run that fails leaves no output behind. */
  async run(): Promise<Yield> {
    const { job, records, bench, readers, scratch, signal, warn, tell } = this;
    const metaExtras = await this.resolveMetaExtras();
    const context = { job, records, bench, readers, scratch, signal, metaExtras, warn, tell };
    const writer = new OutputWriter(context);
    try {
      const outputs = await this.robot.run(await this.describeRun(metaExtras ?? []));
      if ('parts' in outputs) return { files: [], parts: [...outputs.parts] };
      const files: FileRecord[] = [];
      for await (const output of outputs) {
        const file = await writer.write(output, files.length).catch(this.forgive);
        if (file) files.push(await this.withUserMeta(file));
      }
      signal.throwIfAborted();
      return { files };
    } catch (error) {
      await writer.discard();
      throw error;
    } finally {
      this.progress.stop();
      readers.close();
      await scratch.clear();
    }
  }

  private async describeRun(
    metaExtras: readonly string[],
  ): Promise<RobotRun<JsonObject> & Pick<Workbench, 'remotes'>> {
    const { job, inputs, signal, warn, forgive } = this;
    const { limits, egress, remotes, jobTimeoutMs } = this.bench;
    return {
      params: await this.resolveParams(),
      // An importer has none, and its type doesn't offer it.
      file: inputs[0] as InputFile,
      inputs,
      stage: this.stage(),
      fields: job.fields,
      deadline: { ms: jobTimeoutMs, setting: 'MILLRACE_JOB_TIMEOUT_SECONDS' },
      limits,
      metaExtras,
      egress,
      remotes,
      signal,
      warn,
      forgive,
      progress: this.progress.note,
      scratch: () => this.scratch.create(),
      evaluate: (path, value, file) => this.evaluate(path, value, file),
      explain: (passed, explanation) => this.decisions.push({ passed, explanation }),
    };
  }

  private stage(): Stage {
    const { stage = { kind: 'whole' }, task } = this.job;
    if (stage.kind !== 'gather') return stage;
    const files = stage.files.map((file) => this.open({ file, step: task.name, role: null }));
    return { kind: 'gather', files };
  }

  private open(input: JobInput): InputFile {
    const file = openInput(input, this.describe(input.file), this.readers);
    this.records.set(file, input.file);
    return file;
  }

  private readonly warn = (message: string, detail?: string): void => {
    this.warnings.push({ message, detail });
  };

  /** An import's files have nothing to do with each other, unlike the outputs of one input. */
  private readonly forgive = (error: unknown): undefined => {
    const isForgiving = this.job.task.ignoresErrors && this.robot.definition.takes === 'none';
    if (!isForgiving || this.signal.aborted || !(error instanceof AssemblyError)) throw error;
    this.forgiven.push(error);
  };

  private async resolveParams(): Promise<JsonObject> {
    const { params, credentials, name, isPrivate } = this.job.task;
    const { definition } = this.robot;
    const resolved: JsonObject = { ...params };
    for (const [key, value] of Object.entries(resolved)) {
      if (definition.deferred?.includes(key)) continue;
      resolved[key] = await this.evaluate([key], value, this.inputs[0]);
    }
    const filledIn = { ...credentials, ...withoutAbsent(resolved) };
    const { value, problems } = checkFilledIn(definition, filledIn);
    throwIfErrors(under(['steps', name], problems), () => isPrivate);
    for (const key of emptySecrets(definition, params, filledIn)) {
      this.warnings.push({ message: `"${key}" is empty once its variables are filled in.` });
    }
    return value as JsonObject;
  }

  /** Null for `output_meta: false`. */
  private async resolveMetaExtras(): Promise<string[] | null> {
    const asked = await this.resolveOutputParam('output_meta', this.job.task.outputMeta);
    if (asked === false) return null;
    if (typeof asked !== 'object') return [];
    return Array.isArray(asked) ? asked : Object.keys(asked).filter((key) => asked[key]);
  }

  private async withUserMeta(file: FileRecord): Promise<FileRecord> {
    const { userMeta } = this.job.task;
    if (userMeta === undefined || this.job.stage?.kind === 'part') return file;
    const result = fileVariable(this.describe(file));
    const added = await this.resolveOutputParam('user_meta', userMeta, { result });
    return { ...file, userMeta: { ...file.userMeta, ...withoutAbsent(added ?? {}) } };
  }

  private async resolveOutputParam<Key extends keyof OutputParams>(
    key: Key,
    written: unknown,
    extra?: Scope,
  ): Promise<OutputParams[Key] | undefined> {
    if (written === undefined) return undefined;
    const given = withoutAbsent({
      [key]: await this.evaluate([key], written, this.inputs[0], extra),
    });
    const { value, problems } = check(
      outputParamsSchema,
      given,
      validationCodeOf(this.robot.definition),
    );
    const { name, isPrivate } = this.job.task;
    throwIfErrors(under(['steps', name], problems), () => isPrivate);
    return value?.[key];
  }

  private async evaluate(
    path: readonly (string | number)[],
    value: unknown,
    file: InputFile | undefined,
    extra?: Scope,
  ): Promise<unknown> {
    if (!hasVariables(value)) return value;
    this.use ??= useVariable(this.inputs);
    const scope = { ...scopeOf(this.job, file, await this.use), ...extra };
    const site = { step: this.job.task, robot: this.robot.definition, path };
    return evaluate(value, scope, site, this.bench.limits, this.signal);
  }

  private describe(file: FileRecord): FileObject {
    return this.bench.links.describe(this.job.assembly.publicUrl, file);
  }
}
