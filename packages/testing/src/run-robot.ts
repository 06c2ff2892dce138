import { createReadStream } from 'node:fs';
import {
  bindSteps,
  randomId,
  readInstructions,
  throwIfErrors,
  UPLOAD_STEP,
  type Decision,
  type FileObject,
  type FileRecord,
  type Job,
  type JobInput,
  type Meta,
  type RobotDefinition,
  type Step,
  type Warning,
} from '@millrace/assembly';
import { Egress } from '@millrace/egress';
import { BlockCache, PrivateServer, Remotes } from '@millrace/remote';
import { FileLinks } from '@millrace/secrets';
import { Settings, type Limits } from '@millrace/settings';
import { DiskStorage, storeFile } from '@millrace/storage';
import { JobRun, type Robot, type Workbench } from '@millrace/worker';
import { tempDir } from './temp-dir.ts';

export type TestFile = ({ content: Uint8Array | string } | { path: string }) & {
  name: string;
  mime?: string;
  meta?: Meta;
  userMeta?: Meta;
  step?: string;
  role?: string;
  field?: string;
  /** The index of an earlier file that this one derives from. */
  originalOf?: number;
  originalPath?: string;
};

export interface RobotCall {
  /** The step as a user writes it, less `robot` and `use`. */
  params?: Meta;
  files: readonly TestFile[];
  fields?: Meta;
  /** The content of stored credentials, which the step then names. */
  credentials?: Meta;
  limits?: Partial<Limits>;
  outboundAllow?: readonly string[];
  signal?: AbortSignal;
}

export interface RobotResult {
  files: (FileObject & Pick<FileRecord, 'serving'> & { path: string })[];
  warnings: Warning[];
  decisions: Decision[];
  /** More than one if the robot split its job. */
  jobCount: number;
}

const PUBLIC_URL = 'http://127.0.0.1';

/** Runs one job and its parts as workers do, validation included, on real storage and without a bus. */
export async function runRobot<Definition extends RobotDefinition>(
  definition: Definition,
  robot: Robot<Definition>,
  call: RobotCall,
): Promise<RobotResult> {
  const masterKey = randomId();
  const settings = new Settings({});
  const egress = new Egress(call.outboundAllow ?? []);
  const limits = { ...settings.limits, ...call.limits };
  const blocks = new BlockCache(tempDir(), settings.blockCacheBytes);
  const storage = new DiskStorage(tempDir());
  const bench: Workbench = {
    storage,
    remotes: new Remotes(blocks, { egress, maxRedirects: limits.maxRedirects }),
    liveServer: new PrivateServer(settings.internalHost),
    links: new FileLinks(masterKey, 60_000),
    egress,
    scratchDir: tempDir(),
    limits,
    jobTimeoutMs: settings.jobTimeoutMs,
  };
  const assemblyId = randomId();
  const job: Job = {
    id: randomId(),
    assembly: {
      id: assemblyId,
      workspace: 'default',
      authKey: 'test-key',
      region: 'local',
      parentId: null,
      publicUrl: PUBLIC_URL,
    },
    fields: call.fields ?? {},
    task: (await stepOf(definition, call, bench)).task,
    inputs: await storeInputs(call.files, assemblyId, bench),
    readyAt: Date.now(),
  };
  const runs: JobRun[] = [];
  async function runStage(stage?: Job['stage']): Promise<FileRecord[]> {
    const staged = stage ? { ...job, id: randomId(), stage } : job;
    const loaded = { definition, run: robot as Robot };
    const run = new JobRun(staged, loaded, bench, attemptUnder(call.signal), () => undefined);
    runs.push(run);
    const { files, parts } = await run.run();
    if (!parts) return files;
    const made: FileRecord[] = [];
    for (const part of parts)
      made.push(...(await runStage({ kind: 'part', part, count: parts.length })));
    return runStage({ kind: 'gather', files: made });
  }
  const records = await runStage().finally(() => egress.close());
  const files = records.map((record) => ({
    ...bench.links.describe(PUBLIC_URL, record),
    serving: record.serving,
    path: storage.localPath(record.storageKey),
  }));
  return {
    files,
    warnings: runs.flatMap((run) => run.warnings),
    decisions: runs.flatMap((run) => run.decisions),
    jobCount: runs.length,
  };
}

function attemptUnder(signal: AbortSignal | undefined): AbortController {
  const attempt = new AbortController();
  const abort = (): void => {
    attempt.abort(signal?.reason);
  };
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  return attempt;
}

async function stepOf(robot: RobotDefinition, call: RobotCall, bench: Workbench): Promise<Step> {
  const { limits } = bench;
  const name = robot.name === '/upload/handle' ? UPLOAD_STEP : 'step';
  const credentials = call.credentials && { credentials: 'stored' };
  const written = { steps: { [name]: { ...credentials, ...call.params, robot: robot.name } } };
  const { steps, problems } = readInstructions(written, limits);
  throwIfErrors(problems);
  const scope = { fields: call.fields };
  const bound = await bindSteps(steps, {
    scope,
    limits,
    isPrivate: false,
    findCredentials: () => call.credentials,
  });
  return bound.at(-1) as Step;
}

async function storeInputs(
  files: readonly TestFile[],
  assemblyId: string,
  { storage }: Workbench,
): Promise<JobInput[]> {
  const inputs: JobInput[] = [];
  for (const file of files) {
    const content = 'path' in file ? createReadStream(file.path) : Buffer.from(file.content);
    const stored = await storeFile(storage, assemblyId, content);
    const id = randomId();
    const { name, mime = null, field = 'file', meta = {}, userMeta = {} } = file;
    const itself = { id, name, path: file.originalPath ?? '/', md5hash: stored.md5hash };
    const original = inputs[file.originalOf ?? -1]?.file.original ?? itself;
    inputs.push({
      file: { id, ...stored, name, mime, field, meta, userMeta, original },
      step: file.step ?? UPLOAD_STEP,
      role: file.role ?? null,
    });
  }
  return inputs;
}
