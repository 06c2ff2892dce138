import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { tempDir } from './temp-dir.ts';

/** No whole number of its periods fits a packet or a frame, so no lost one can hide. */
export const TONE_HERTZ = 443;
const BITS = 10;

export interface NumberedVideo {
  /** Its extension picks the container. */
  name: string;
  seconds: number;
  rate?: string;
  /** Filters for the numbered frames, such as a `select` that makes the rate vary. */
  filters?: string;
  /** Null: silent. */
  sound?: { sampleRate?: number; from?: number; to?: number } | null;
  /** Output options, separated by spaces. */
  options?: string;
}

export async function toolOutput(tool: string, args: readonly string[]): Promise<Buffer> {
  const options = { encoding: 'buffer', maxBuffer: 2 ** 30 } as const;
  return (await promisify(execFile)(tool, ['-v', 'error', ...args], options)).stdout;
}

/** Makes a 160x90 video whose frames show their numbers as bars, with a steady tone. */
export async function numberedVideo(video: NumberedVideo): Promise<string> {
  const { name, seconds, rate = '30', filters = 'null', sound = {}, options } = video;
  const { sampleRate = 48_000, from = 0, to = seconds } = sound ?? {};
  const bars = `format=gray,geq='255*mod(floor(N/pow(2,X)),2)',scale=160:90:flags=neighbor`;
  const tone = `sine=f=${TONE_HERTZ}:r=${sampleRate}:d=${to - from}`;
  const path = join(tempDir(), name);
  await toolOutput('ffmpeg', [
    ...['-f', 'lavfi', '-i', `nullsrc=s=${BITS}x2:r=${rate}:d=${seconds}`],
    ...(sound ? ['-itsoffset', String(from), '-f', 'lavfi', '-i', tone] : []),
    ...['-vf', `${bars},${filters},setsar=1,format=yuv420p`, '-fps_mode', 'passthrough'],
    ...(sound ? ['-b:a', '192k', '-aac_coder', 'fast'] : []),
    ...(options?.split(' ') ?? []),
    path,
  ]);
  return path;
}

/** The number that each frame of such a video shows, after `filters`. */
export async function frameNumbers(path: string, filters = 'null'): Promise<number[]> {
  const bars = await toolOutput('ffmpeg', [
    ...['-i', path, '-an', '-vf', `${filters},scale=${BITS}:1:flags=area,format=gray`],
    ...['-fps_mode', 'passthrough', '-f', 'rawvideo', '-'],
  ]);
  return Array.from({ length: bars.length / BITS }, (_, frame) =>
    bars
      .subarray(frame * BITS, (frame + 1) * BITS)
      .reduce((number, level, bit) => number + (level > 127 ? 2 ** bit : 0), 0),
  );
}
