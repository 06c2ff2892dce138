import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { ffmpeg } from './av-fixtures.ts';

/** What a file holds, found without the code under test. */

const figure = z.coerce.number().optional().catch(undefined);
const streamSchema = z.looseObject({
  codec_type: z.string(),
  codec_name: z.string().optional(),
  width: figure,
  height: figure,
  sample_rate: figure,
  channels: figure,
  bit_rate: figure,
  start_time: figure,
  duration: figure,
  nb_read_packets: figure,
});
const outputSchema = z.object({
  streams: z.array(streamSchema),
  format: z.looseObject({ format_name: z.string(), duration: figure }),
});

export type ProbedStream = z.infer<typeof streamSchema>;
export interface Probed extends z.infer<typeof outputSchema> {
  /** The first of each kind. For video, `nb_read_packets` is the number of frames. */
  video?: ProbedStream;
  audio?: ProbedStream;
}

/** ffprobe's report, with numbers as numbers. */
export function probed(path: string): Probed {
  const args = ['-v', 'error', '-count_packets', '-show_streams', '-show_format', '-of', 'json'];
  const json = execFileSync('ffprobe', [...args, path], { encoding: 'utf8' });
  const { streams, format } = outputSchema.parse(JSON.parse(json));
  const [video, audio] = ['video', 'audio'].map((kind) =>
    streams.find(({ codec_type }) => codec_type === kind),
  );
  return { streams, format, video, audio };
}

export interface Frame {
  width: number;
  height: number;
  /** Red, green and blue. */
  at: (x: number, y: number) => number[];
  /** The corner of the colour cube that a pixel is nearest to, such as `red` or `black`. */
  colorAt: (x: number, y: number) => string;
}

const CORNERS = ['black', 'blue', 'green', 'cyan', 'red', 'magenta', 'yellow', 'white'];

/** The first frame from `seconds` on, as a player shows it. */
export function frameAt(path: string, seconds = 0): Frame {
  const ppm = ffmpeg(
    '-',
    `-i ${path} -ss ${seconds} -frames:v 1 -pix_fmt rgb24 -c:v ppm -f rawvideo`,
  );
  const [width = 0, height = 0] = ppm.toString('latin1', 3, 20).split(/\s/).map(Number);
  const pixels = ppm.subarray(ppm.length - width * height * 3);
  const at = (x: number, y: number): number[] => {
    const start = (y * width + x) * 3;
    return [...pixels.subarray(start, start + 3)];
  };
  const colorAt = (x: number, y: number): string =>
    CORNERS[at(x, y).reduce((bits, level) => bits * 2 + Number(level > 127), 0)] ?? '';
  return { width, height, at, colorAt };
}

/** The sound as one channel, from -1 to 1. */
export function samplesOf(path: string, rate = 8000): Float32Array {
  const raw = ffmpeg('-', `-i ${path} -vn -ac 1 -ar ${rate} -f f32le`);
  return new Float32Array(Uint8Array.from(raw).buffer);
}

/** The types of an MP4's top-level boxes, in order. */
export function boxesOf(path: string): string[] {
  const bytes = readFileSync(path);
  const types: string[] = [];
  for (let at = 0; at < bytes.length; at += bytes.readUInt32BE(at) || Infinity) {
    types.push(bytes.toString('latin1', at + 4, at + 8));
  }
  return types;
}
