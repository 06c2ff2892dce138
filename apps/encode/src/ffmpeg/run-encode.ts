import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import {
  encodingArgs,
  forEachLine,
  MediaError,
  pixelLimitArgs,
  runFfmpeg,
  secondsKept,
  type AvInput,
  type Encoding,
} from '@millrace/media';
import type { AnyRun } from '../run.ts';

export interface EncodeCommand {
  inputs: readonly AvInput[];
  /** Everything after the inputs. Outputs have names relative to the folder. */
  args: readonly string[];
  /** The options and the name of each further output. Starting ffmpeg costs more than most do. */
  moreOutputs?: readonly (readonly string[])[];
  /** How long the output will be, which progress is measured against. */
  seconds: number;
  /** Where it runs. Absent: in a new scratch folder. */
  cwd?: string;
}

/** A robot may put it out as it is. */
export interface EncodedFile {
  name: string;
  mime: string;
  content: AsyncIterable<Uint8Array>;
}

const OUTPUT = 'output';

/**
 * Runs ffmpeg for as long as the job may take, reports its progress, and resolves to the folder that
 * it wrote to. It rejects with a `MediaError` that has ffmpeg's words, for `blameFile`.
 */
export async function runEncode(run: AnyRun, command: EncodeCommand): Promise<string> {
  const { file, limits, signal, deadline } = run;
  const { inputs, moreOutputs = [], seconds } = command;
  const cwd = command.cwd ?? (await run.scratch());
  // Filters can make a picture of any size, and a stream that never ends.
  const bounds = [...pixelLimitArgs(limits), '-fs', String(limits.maxExpandedBytes)];
  const args = [
    ...['-progress', 'pipe:1', '-abort_on', 'empty_output'],
    ...[command.args, ...moreOutputs].flatMap((output) => [...bounds, ...output]),
  ];
  const onLine = (line: string): void => {
    const microseconds = /^out_time_us=(\d+)$/.exec(line)?.[1];
    if (microseconds && seconds > 0)
      run.progress(Math.min(1, Number(microseconds) / 1e6 / seconds));
  };
  const ffmpeg = { inputs, args, subject: file.name, limits, signal, deadline, cwd };
  const log = await runFfmpeg(ffmpeg, (stdout) => forEachLine(stdout, onLine));
  if ((await bytesIn(cwd)) >= limits.maxExpandedBytes) {
    throw new MediaError(
      `the result is over the limit of ${limits.maxExpandedBytes} bytes (MILLRACE_MAX_EXPANDED_BYTES)`,
    );
  }
  const damage = log.find(({ isError }) => isError);
  if (damage)
    run.warn(`ffmpeg passed over an error in ${JSON.stringify(file.name)}: ${damage.text}`);
  return cwd;
}

/**
 * Encodes into one file, named `basename` and the encoding's extension. `args` are the filters and
 * the maps, and `seconds` is the length before the encoding's `ss`, `t` and `to` cut it.
 */
export async function encodeFile(
  run: AnyRun,
  encoding: Encoding,
  command: EncodeCommand & { basename: string },
): Promise<EncodedFile> {
  const args = [...command.args, ...encodingArgs(encoding), OUTPUT];
  const seconds = secondsKept(encoding, command.seconds);
  const path = join(await runEncode(run, { ...command, args, seconds }), OUTPUT);
  const name = `${command.basename}.${encoding.extension}`;
  return { name, mime: encoding.mime, content: contentAt(path) };
}

/** The file is opened only when it is read. */
export async function* contentAt(path: string): AsyncIterable<Uint8Array> {
  yield* createReadStream(path, { highWaterMark: 1024 * 1024 });
}

async function bytesIn(folder: string): Promise<number> {
  let total = 0;
  for (const name of await readdir(folder)) total += (await stat(join(folder, name))).size;
  return total;
}
