import { frameNumbers, TONE_HERTZ, toolOutput } from './numbered-video.ts';

const SAMPLE_RATE = 48_000;
const BLOCK_SAMPLES = 1200;
/** Where a tone starts and stops, a codec smears it. */
const EDGE_SECONDS = 0.1;
/** One lost sample puts a block 5.8 % off. Two generations of AAC stay well under this. */
const MAX_TONE_ERROR = 0.04;

export interface Seamless {
  /** What each frame is to show. */
  numbers: readonly number[];
  /** When the tone is to sound, in seconds from the first frame. Null: there is no audio. */
  tone: { from: number; to: number } | null;
}

export interface Seam {
  kind: 'frames' | 'video timestamps' | 'audio timestamps' | 'waveform';
  /** A frame or packet by its number, or for the waveform a time in seconds. */
  at: number;
}

/** The first fault of each kind in a file that was joined from pieces of a `numberedVideo`. */
export async function findSeams(path: string, expected: Seamless): Promise<Seam[]> {
  const { video, audio } = await packetTimes(path);
  const shown = await frameNumbers(path);
  const places = Array.from({ length: Math.max(shown.length, expected.numbers.length) });
  const seams: Seam[] = [
    { kind: 'frames', at: places.findIndex((_, at) => shown[at] !== expected.numbers[at]) },
    { kind: 'video timestamps', at: firstUnevenStep(video) },
    { kind: 'audio timestamps', at: firstUnevenStep(audio) },
  ];
  if (expected.tone) {
    const soundStart = (audio[0] ?? 0) - (video[0] ?? 0);
    seams.push({ kind: 'waveform', at: await firstFalseNote(path, soundStart, expected.tone) });
  }
  return seams.filter(({ at }) => at >= 0);
}

async function packetTimes(path: string): Promise<Record<'video' | 'audio', number[]>> {
  const entries = ['-show_entries', 'packet=codec_type,pts_time', '-of', 'csv=p=0'];
  const rows = String(await toolOutput('ffprobe', [...entries, path])).split('\n');
  const timesOf = (kind: string): number[] =>
    rows
      .filter((row) => row.startsWith(kind))
      .map((row) => Number(row.split(',')[1]))
      .sort((a, b) => a - b);
  return { video: timesOf('video'), audio: timesOf('audio') };
}

function firstUnevenStep(times: readonly number[]): number {
  const steps = times.slice(1).map((time, at) => time - (times[at] ?? 0));
  return steps.findIndex((step) => Math.abs(step - (steps[0] ?? 0)) > 0.00005);
}

/**
 * Lays one ideal sine, in phase with the tone's beginning, over all of it. Packets are decoded back
 * to back whatever their timestamps say, so a single lost sample shows from there on.
 */
async function firstFalseNote(
  path: string,
  soundStart: number,
  tone: { from: number; to: number },
): Promise<number> {
  const format = ['-ac', '1', '-ar', String(SAMPLE_RATE), '-f', 'f32le'];
  const bytes = await toolOutput('ffmpeg', ['-i', path, '-vn', ...format, '-']);
  const samples = new Float32Array(Uint8Array.from(bytes).buffer);
  const sampleAt = (time: number): number => Math.round((time - soundStart) * SAMPLE_RATE);
  const [first, end] = [sampleAt(tone.from + EDGE_SECONDS), sampleAt(tone.to - EDGE_SECONDS)];
  const step = (2 * Math.PI * TONE_HERTZ) / SAMPLE_RATE;
  const mean = (from: number, length: number, of: (sample: number, at: number) => number): number =>
    samples.subarray(from, from + length).reduce((sum, x, n) => sum + of(x, from + n), 0) / length;
  const sine = 2 * mean(first, SAMPLE_RATE, (sample, at) => sample * Math.sin(step * at));
  const cosine = 2 * mean(first, SAMPLE_RATE, (sample, at) => sample * Math.cos(step * at));
  const power = (sine ** 2 + cosine ** 2) / 2;
  if (power < 1e-4 || samples.length < end) return tone.from;

  const [quietUntil, quietFrom] = [tone.from - EDGE_SECONDS, tone.to + EDGE_SECONDS].map(sampleAt);
  for (let from = 0; from + BLOCK_SAMPLES <= samples.length; from += BLOCK_SAMPLES) {
    const isTone = from >= first && from + BLOCK_SAMPLES <= end;
    const isQuiet = from + BLOCK_SAMPLES <= (quietUntil ?? 0) || from >= (quietFrom ?? 0);
    if (!isTone && !isQuiet) continue;
    const ideal = (at: number): number =>
      isTone ? sine * Math.sin(step * at) + cosine * Math.cos(step * at) : 0;
    const error = mean(from, BLOCK_SAMPLES, (sample, at) => (sample - ideal(at)) ** 2);
    if (Math.sqrt(error / power) > MAX_TONE_ERROR) return soundStart + from / SAMPLE_RATE;
  }
  return -1;
}
