import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { AssemblyError } from '@millrace/assembly';
import { MediaError, type MediaFile, type MediaLimits } from '../media-file.ts';

/** Demuxers that read their one input. HLS, DASH, concat and image2 would open other files. */
const FORMATS = [
  'aac,ac3,aiff,amr,ape,asf,avi,dsf,eac3,flac,flv,matroska,mov,mp3,mpc,mpc8',
  'mpeg,mpegts,mpegvideo,mxf,ogg,qcp,rm,voc,wav,wv',
].join(',');

const MAX_LOG_ENTRIES = 100;
const LOG_LINE = /\[(warning|error|fatal|panic)\] (.+)/;

export interface LogEntry {
  isError: boolean;
  text: string;
}

/** What every probe of one file shares. */
export interface ProbeTarget {
  file: MediaFile;
  limits: MediaLimits;
  signal: AbortSignal;
}

/**
 * Runs ffprobe, hands over its output line by line, and resolves to its warnings and errors. It
 * rejects with a `MediaError` if ffprobe refuses the file, and with an `AssemblyError` if ffprobe is
 * missing or out of time. fluent-ffmpeg's probe has no handle to kill, hence the bare process.
 */
export async function runFfprobe(
  { file, limits, signal }: ProbeTarget,
  options: readonly string[],
  onLine: (line: string) => void,
): Promise<LogEntry[]> {
  const input = `file:${await file.localPath()}`;
  signal.throwIfAborted();
  const deadline = AbortSignal.timeout(limits.probeTimeoutMs);
  const child = spawn(
    'ffprobe',
    [
      ...[
        '-loglevel',
        'level+warning',
        '-max_pixels',
        String(Math.min(limits.maxImagePixels, 2 ** 31 - 1)),
      ],
      ...['-protocol_whitelist', 'file', '-format_whitelist', FORMATS],
      ...options,
      ...['-i', input],
    ],
    { stdio: ['ignore', 'pipe', 'pipe'], env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' } },
  );
  const kill = (): void => void child.kill('SIGKILL');
  const exit = new Promise<number | null>((resolve, reject) => {
    child.on('error', reject).on('close', resolve);
  });

  const log: LogEntry[] = [];
  createInterface(child.stdout).on('line', onLine);
  createInterface(child.stderr).on('line', (line) => {
    const [, level, text] = LOG_LINE.exec(line) ?? [];
    if (!text) return;
    const isError = level !== 'warning';
    // A flood of warnings must not crowd out the first error.
    if (log.length >= MAX_LOG_ENTRIES * (isError ? 2 : 1)) return;
    log.push({ isError, text: text.replace(`${input}: `, '').replaceAll(input, 'input').trim() });
  });

  for (const reason of [signal, deadline]) reason.addEventListener('abort', kill);
  const status = await exit.catch(explainMissing).finally(() => {
    for (const reason of [signal, deadline]) reason.removeEventListener('abort', kill);
  });

  signal.throwIfAborted();
  if (status === 0) return log;
  if (deadline.aborted) {
    throw new AssemblyError(
      'INTERNAL_COMMAND_TIMEOUT',
      `ffprobe took more than ${limits.probeTimeoutMs / 1000} s on ${JSON.stringify(file.name)} (MILLRACE_PROBE_TIMEOUT_SECONDS)`,
    );
  }
  if (status === null)
    throw new MediaError(`ffprobe was ended by ${child.signalCode ?? 'a signal'}`);
  const complaint = log.find((entry) => entry.isError)?.text ?? `exit status ${status}`;
  throw new MediaError(`the container can't be read (${complaint})`);
}

function explainMissing(error: unknown): never {
  if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  throw new AssemblyError(
    'INTERNAL_COMMAND_ERROR',
    'Reading audio and video takes ffprobe, which is not installed. Run `millrace doctor --install`',
  );
}
