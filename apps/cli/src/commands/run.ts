import { setTimeout as sleep } from 'node:timers/promises';
import { formatProblem, isRunning, randomId, valueAt, type JsonObject } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import type { ApiClient, Reply, Submission } from '../client/api-client.ts';
import { describeOutcome, describeSaved, ProgressLine } from '../client/report.ts';
import { parseEndpoint, parseField, parseUpload, prepareOutput } from '../client/run-arguments.ts';
import { saveResults } from '../client/save-results.ts';
import { privateServer, remoteServer } from '../client/server.ts';
import { EXIT, type ExitStatus } from '../exit.ts';
import { describeProblem, readInstructionsFile } from '../instructions-file.ts';

export interface RunOptions {
  out: string;
  field?: string[];
  endpoint?: string;
  json?: boolean;
}

const LONGEST_POLL_MS = 1000;

export async function run(path: string, files: string[], options: RunOptions): Promise<ExitStatus> {
  const settings = new Settings(process.env);
  const fields = (options.field ?? []).map(parseField);
  const endpoint = options.endpoint === undefined ? undefined : parseEndpoint(options.endpoint);
  const uploads = await Promise.all(files.map(parseUpload));

  const { params, steps, ...file } = await readInstructionsFile(path, settings.limits);
  // Only the server can judge what is to be merged into one of its templates.
  const problems = endpoint && valueAt(params, ['template_id']) ? [] : file.problems;
  for (const problem of problems) console.error(describeProblem(path, problem));
  const fault = problems.find(({ code }) => code !== null);
  if (fault) {
    if (options.json)
      printJson({ error: fault.code, http_code: 400, message: formatProblem(fault) });
    return EXIT.failure;
  }
  await prepareOutput(options.out);

  const notifies = !endpoint && Boolean(valueAt(params, ['notify_url']));
  const signal = interruption();
  const progress = new ProgressLine();
  progress.show('Starting');
  const server = await (endpoint
    ? remoteServer(endpoint, settings)
    : privateServer([
        ...steps.map(({ robot }) => robot.service),
        ...(notifies ? ['notifier' as const] : []),
      ]));
  try {
    const submission = { params: params as JsonObject, fields, uploads, signal };
    const reply = await runAssembly(server.client, submission, progress, notifies).finally(() => {
      progress.clear();
    });
    const inputs = uploads.map((upload) => upload.path);
    const saved = await saveResults(
      signal.aborted ? {} : (reply.results ?? {}),
      options.out,
      inputs,
    );
    for (const line of describeOutcome(reply, problems.map(formatProblem))) console.error(line);
    if (options.json) printJson(reply);
    else console.log(describeSaved(saved).join('\n'));
    return reply.ok === 'ASSEMBLY_COMPLETED' ? EXIT.success : EXIT.failure;
  } finally {
    await server.close();
  }
}

async function runAssembly(
  client: ApiClient,
  submission: Omit<Submission, 'onProgress'>,
  progress: ProgressLine,
  awaitsNotification: boolean,
): Promise<Reply> {
  const id = randomId();
  const created = await client.create(id, {
    ...submission,
    onProgress: progress.uploading.bind(progress),
  });
  if (!created.assembly_id) return created;
  const startedAt = Date.now();
  for (;;) {
    const reply = await (submission.signal.aborted ? client.cancel(id) : client.read(id));
    // A private stack must stay up for the first attempt.
    const isNotifying = awaitsNotification && !reply.notify_start && !submission.signal.aborted;
    if (!isRunning(reply) && !isNotifying) return reply;
    progress.executing(reply);
    // The wait adds at most about a tenth to the run's time.
    await sleep(Math.min(LONGEST_POLL_MS, 10 + (Date.now() - startedAt) / 10));
  }
}

/** The first Ctrl-C cancels the assembly and cleans up; a second one ends the process. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.once(name, () => {
      controller.abort(new Error('interrupted'));
    });
  }
  return controller.signal;
}

function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}
