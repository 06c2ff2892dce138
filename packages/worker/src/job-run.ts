import {
  check,
  checkParams,
  describeFile,
  evaluate,
  throwIfErrors,
  under,
  userMetaSchema,
  validationCodeOf,
  withoutAbsent,
  type Decision,
  type FileRecord,
  type Job,
  type JsonObject,
  type RobotDefinition,
  type Warning,
} from '@millrace/assembly';
import type { FileLinks, Vault } from '@millrace/secrets';
import type { Limits } from '@millrace/settings';
import type { Storage } from '@millrace/storage';
import { hasVariables, type Scope } from '@millrace/variables';
import { openInput } from './input-file.ts';
import { OutputWriter } from './outputs.ts';
import type { InputFile, Robot } from './robot.ts';
import { fileVariable, scopeOf, useVariable } from './scope.ts';

export interface LoadedRobot {
  definition: RobotDefinition;
  run: Robot;
}

export interface Workbench {
  storage: Storage;
  vault: Vault;
  links: FileLinks;
  limits: Limits;
}

/** One attempt at a job: resolves its parameters, runs the robot and stores the outputs. */
export class JobRun {
  readonly warnings: Warning[] = [];
  readonly decisions: Decision[] = [];
  private readonly records: ReadonlyMap<InputFile, FileRecord>;
  private readonly inputs: readonly InputFile[];
  private readonly first: InputFile;
  private use: Promise<Scope> | undefined;

  constructor(
    private readonly job: Job,
    private readonly robot: LoadedRobot,
    private readonly bench: Workbench,
    private readonly signal: AbortSignal,
  ) {
    this.records = new Map(
      job.inputs.map((input) => [
        openInput(input, this.urlOf(input.file), bench.storage),
        input.file,
      ]),
    );
    this.inputs = [...this.records.keys()];
    this.first = this.inputs[0] as InputFile;
  }

  /** A run that fails leaves no output behind. */
  async run(): Promise<FileRecord[]> {
    const { signal } = this;
    const outputs = await this.robot.run({
      params: await this.resolveParams(),
      file: this.first,
      inputs: this.inputs,
      limits: this.bench.limits,
      signal,
      evaluate: (path, value, file) => this.evaluate(path, value, file),
      warn: (message, detail) => this.warnings.push({ message, detail }),
      explain: (passed, explanation) => this.decisions.push({ passed, explanation }),
    });
    const writer = new OutputWriter(this.job, this.records, this.bench.storage, signal);
    try {
      const files: FileRecord[] = [];
      for (const [index, output] of outputs.entries()) {
        files.push(await this.withUserMeta(await writer.write(output, index)));
      }
      signal.throwIfAborted();
      return files;
    } catch (error) {
      await writer.discard();
      throw error;
    }
  }

  private async resolveParams(): Promise<JsonObject> {
    const { params, sealedParams, name } = this.job.task;
    const { definition } = this.robot;
    const secrets = sealedParams ? (JSON.parse(this.bench.vault.open(sealedParams)) as object) : {};
    const resolved: JsonObject = { ...params, ...secrets };
    for (const [key, value] of Object.entries(resolved)) {
      if (definition.deferred?.includes(key)) continue;
      resolved[key] = await this.evaluate([key], value, this.first);
    }
    const { value, problems } = checkParams(definition, resolved);
    throwIfErrors(under(['steps', name], problems));
    return value as JsonObject;
  }

  private async withUserMeta(file: FileRecord): Promise<FileRecord> {
    const { userMeta, name } = this.job.task;
    if (userMeta === undefined) return file;
    const result = fileVariable(describeFile(file, this.urlOf(file)));
    const evaluated = await this.evaluate(['user_meta'], userMeta, this.first, { result });
    const code = validationCodeOf(this.robot.definition);
    const { value, problems } = check(userMetaSchema, withoutAbsent({ user_meta: evaluated }), code);
    throwIfErrors(under(['steps', name], problems));
    return { ...file, userMeta: { ...file.userMeta, ...withoutAbsent(value?.user_meta ?? {}) } };
  }

  private async evaluate(
    path: readonly (string | number)[],
    value: unknown,
    file: InputFile,
    extra?: Scope,
  ): Promise<unknown> {
    if (!hasVariables(value)) return value;
    this.use ??= useVariable(this.inputs);
    const scope = { ...scopeOf(this.job, file, await this.use), ...extra };
    const site = { step: this.job.task, robot: this.robot.definition, path };
    return evaluate(value, scope, site, this.bench.limits, this.signal);
  }

  private urlOf(file: FileRecord): string {
    return this.bench.links.urlOf(this.job.assembly.publicUrl, file);
  }
}
