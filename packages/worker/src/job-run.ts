import {
  AssemblyError,
  check,
  evaluate,
  outputParamsSchema,
  throwIfErrors,
  under,
  validationCodeOf,
  withoutAbsent,
  type Decision,
  type FileObject,
  type FileRecord,
  type Job,
  type JsonObject,
  type RobotDefinition,
  type Warning,
} from '@millrace/assembly';
import type { Egress } from '@millrace/egress';
import type { FileLinks } from '@millrace/secrets';
import type { Limits } from '@millrace/settings';
import type { Storage } from '@millrace/storage';
import { hasVariables, type Scope } from '@millrace/variables';
import type { z } from 'zod';
import { checkFilledIn, emptySecrets } from './filled-in.ts';
import { openInput } from './input-file.ts';
import { OutputWriter } from './outputs.ts';
import type { InputFile, Robot } from './robot.ts';
import { fileVariable, scopeOf, useVariable } from './scope.ts';
import { Scratch } from './scratch.ts';

export interface LoadedRobot {
  definition: RobotDefinition;
  run: Robot;
}

export interface Workbench {
  storage: Storage;
  links: FileLinks;
  egress: Egress;
  scratchDir: string;
  limits: Limits;
}

type OutputParams = z.output<typeof outputParamsSchema>;

/** One attempt at a job: resolves its parameters, runs the robot and stores the outputs. */
export class JobRun {
  readonly warnings: Warning[] = [];
  readonly decisions: Decision[] = [];
  readonly forgiven: AssemblyError[] = [];
  private readonly records: ReadonlyMap<InputFile, FileRecord>;
  private readonly inputs: readonly InputFile[];
  private use: Promise<Scope> | undefined;

  constructor(
    private readonly job: Job,
    private readonly robot: LoadedRobot,
    private readonly bench: Workbench,
    private readonly signal: AbortSignal,
  ) {
    this.records = new Map(
      job.inputs.map((input) => [
        openInput(input, this.describe(input.file), bench.storage),
        input.file,
      ]),
    );
    this.inputs = [...this.records.keys()];
  }

  /** A run that fails leaves no output behind. */
  async run(): Promise<FileRecord[]> {
    const { job, records, inputs, signal } = this;
    const { storage, limits, egress, scratchDir } = this.bench;
    const warn = (message: string, detail?: string): unknown =>
      this.warnings.push({ message, detail });
    const metaExtras = await this.resolveMetaExtras();
    const writer = new OutputWriter({ job, records, storage, limits, signal, metaExtras, warn });
    const scratch = new Scratch(scratchDir);
    try {
      const outputs = await this.robot.run({
        params: await this.resolveParams(),
        // An importer has none, and its type doesn't offer it.
        file: inputs[0] as InputFile,
        inputs,
        stage: { kind: 'whole' },
        fields: job.fields,
        deadline: { ms: 3_600_000, setting: 'MILLRACE_JOB_TIMEOUT_SECONDS' },
        progress: () => undefined,
        limits,
        metaExtras: metaExtras ?? [],
        egress,
        signal,
        warn,
        scratch: () => scratch.create(),
        evaluate: (path, value, file) => this.evaluate(path, value, file),
        explain: (passed, explanation) => this.decisions.push({ passed, explanation }),
        forgive: this.forgive,
      });
      if ('parts' in outputs) throw new Error('Jobs can not be split.');
      const files: FileRecord[] = [];
      for await (const output of outputs) {
        const file = await writer.write(output, files.length).catch(this.forgive);
        if (file) files.push(await this.withUserMeta(file));
      }
      signal.throwIfAborted();
      return files;
    } catch (error) {
      await writer.discard();
      throw error;
    } finally {
      await scratch.clear();
    }
  }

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
    if (userMeta === undefined) return file;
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
