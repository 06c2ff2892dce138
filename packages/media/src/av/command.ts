import type { Readable } from 'node:stream';
import { probeDeadline, type Deadline } from '../deadline.ts';
import { MediaError, type MediaFile, type MediaLimits } from '../media-file.ts';
import { runTool } from '../run-tool.ts';
import { forEachLine } from './output.ts';

/** Demuxers that read their one input. HLS, DASH, concat and image2 would open other files. */
const FORMATS = [
  'aac,ac3,aiff,amr,ape,apng,asf,avi,caf,dsf,eac3,flac,flv,gif,matroska,mov,mp3,mpc,mpc8',
  'mpeg,mpegts,mpegvideo,mxf,ogg,qcp,rm,voc,wav,wv',
].join(',');

/** A stub's server answers with one block at a time, and ffmpeg asks again for the next. */
const STUB_OPTIONS = ['-protocol_whitelist', 'http,tcp', '-reconnect', '1'];
const END_OF_BLOCK = /^(Stream ends prematurely|Will reconnect) at \d/;

const MAX_LOG_ENTRIES = 100;
const MAX_LOG_CHARACTERS = 300;
/** Such as a font's or a library's. */
const OTHER_PATH = /(?<=^|[\s"'(=])(\/[\w.@+-]+){2,}/g;
const LOG_LINE = /\[(warning|error|fatal|panic)\] (.+)/;

export interface LogEntry {
  isError: boolean;
  text: string;
}

export interface AvInput {
  /** A file, or the loopback URL of a stub. */
  path: string;
  /** The one demuxer to read it with. Absent: whichever audio or video container it is. */
  format?: string;
  /** Those that go before its `-i`, such as `-ss`. */
  options?: readonly string[];
}

/** A file as an input. Of a stub, only the ranges that the tool reads are fetched. */
export async function avInputOf(file: MediaFile, options?: readonly string[]): Promise<AvInput> {
  return { path: await (file.stub?.url() ?? file.localPath()), options };
}

/** What ffmpeg and ffprobe have in common. */
export interface AvCommand {
  inputs: readonly AvInput[];
  /** Everything after the inputs. */
  args: readonly string[];
  /** For messages: the name of the file that it works on. */
  subject: string;
  limits: MediaLimits;
  signal: AbortSignal;
  /** Absent: that of a probe. */
  deadline?: Deadline;
  /** Where outputs with relative names go. */
  cwd?: string;
}

/** A command that has yet to say what to make of its inputs. */
export type AvSource = Omit<AvCommand, 'args'>;

export type ReadOutput = (stdout: Readable) => Promise<unknown>;

/** Resolves to the tool's warnings and errors, and to its complaint if it failed. */
export async function runAvCommand(
  command: 'ffmpeg' | 'ffprobe',
  run: AvCommand,
  read: ReadOutput,
): Promise<{ log: LogEntry[]; complaint: string | null }> {
  const { inputs, limits } = run;
  const log: LogEntry[] = [];
  const exit = await runTool({
    command,
    args: [
      ...['-loglevel', 'level+warning', ...(command === 'ffmpeg' ? ['-nostdin'] : [])],
      ...inputs.flatMap((input) => inputArgs(input, limits)),
      ...run.args,
    ],
    subject: run.subject,
    deadline: run.deadline ?? probeDeadline(limits),
    signal: run.signal,
    cwd: run.cwd,
    env: { AV_LOG_FORCE_NOCOLOR: '1' },
    read: (stdout, stderr) => Promise.all([read(stdout), collectLog(stderr, inputs, log)]),
  });
  if (exit.status === 0) return { log, complaint: null };
  if (exit.signal) throw new MediaError(`${command} was ended by ${exit.signal}`);
  // The first error is the cause, and those after it are its consequences.
  const cause = log.find((entry) => entry.isError);
  return { log, complaint: cause?.text ?? `exit status ${exit.status ?? 'unknown'}` };
}

function inputArgs({ path, format, options = [] }: AvInput, limits: MediaLimits): string[] {
  const isStub = path.startsWith('http://');
  return [
    ...(isStub ? STUB_OPTIONS : ['-protocol_whitelist', 'file']),
    ...['-format_whitelist', format ?? FORMATS],
    ...(format ? ['-f', format] : []),
    ...pixelLimitArgs(limits),
    ...options,
    ...['-i', isStub ? path : `file:${path}`],
  ];
}

/** For a decoder or an encoder, which keeps it in 32 bits. */
export function pixelLimitArgs({ maxImagePixels }: MediaLimits): string[] {
  return ['-max_pixels', String(Math.min(maxImagePixels, 2 ** 31 - 1))];
}

function collectLog(stderr: Readable, inputs: readonly AvInput[], log: LogEntry[]): Promise<void> {
  return forEachLine(stderr, (line) => {
    const [, level, text] = LOG_LINE.exec(line) ?? [];
    if (!text || END_OF_BLOCK.test(text)) return;
    const isError = level !== 'warning';
    // A flood of warnings must not crowd out the first error.
    if (log.length >= MAX_LOG_ENTRIES * (isError ? 2 : 1)) return;
    log.push({ isError, text: withoutPaths(text, inputs).trim().slice(0, MAX_LOG_CHARACTERS) });
  });
}

function withoutPaths(text: string, inputs: readonly AvInput[]): string {
  return inputs
    .reduce(
      (rest, { path }) =>
        rest
          .replace(`file:${path}: `, '')
          .replaceAll(`file:${path}`, 'input')
          .replaceAll(path, 'input'),
      text,
    )
    .replace(OTHER_PATH, '<file>');
}
