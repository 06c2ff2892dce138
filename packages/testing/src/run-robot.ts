import { createReadStream } from 'node:fs';
import {
  bindSteps,
  randomId,
  readInstructions,
  throwIfErrors,
  UPLOAD_STEP,
  type Decision,
  type FileObject,
  type Job,
  type JobInput,
  type Meta,
  type RobotDefinition,
  type Step,
  type Warning,
} from '@millrace/assembly';
import { Egress } from '@millrace/egress';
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
  files: (FileObject & { path: string })[];
  warnings: Warning[];
  decisions: Decision[];
}

const PUBLIC_URL = 'http://127.0.0.1';

/** Runs one job as a worker does, validation included, on real storage and without a bus. */
export async function runRobot<Definition extends RobotDefinition>(
  definition: Definition,
  robot: Robot<Definition>,
  call: RobotCall,
): Promise<RobotResult> {
  const masterKey = randomId();
  const bench: Workbench = {
    storage: new DiskStorage(tempDir()),
    links: new FileLinks(masterKey, 60_000),
    egress: new Egress(call.outboundAllow ?? []),
    scratchDir: tempDir(),
    limits: { ...new Settings({}).limits, ...call.limits },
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
  const { signal = new AbortController().signal } = call;
  const run = new JobRun(job, { definition, run: robot as Robot }, bench, signal);
  const records = await run.run().finally(() => bench.egress.close());
  const files = await Promise.all(
    records.map(async (record) => ({
      ...bench.links.describe(PUBLIC_URL, record),
      path: await bench.storage.localPath(record.storageKey),
    })),
  );
  return { files, warnings: run.warnings, decisions: run.decisions };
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
