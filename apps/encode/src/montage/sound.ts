import { open } from 'node:fs/promises';
import { endOf, levelAt, type Placement } from './timeline.ts';

export interface SoundFormat {
  sampleRate: number;
  channels: number;
}

/** Sound that is worked out as it is read, so it takes no memory however long it is. */
export interface Sound {
  /** In samples of each channel. */
  length: number;
  /** Interleaved. The range lies within the sound. */
  read(start: number, count: number): Promise<Float32Array>;
}

/** A sound at its place in a mix. It is cut off at `length`, or followed by silence. */
export interface Layer extends Placement {
  sound: Sound;
  gain: number;
}

export const BYTES_PER_SAMPLE = Float32Array.BYTES_PER_ELEMENT;
const BLOCK_SAMPLES = 32_768;

export function layerOf(sound: Sound, place: Partial<Layer> = {}): Layer {
  return { sound, start: 0, length: sound.length, fadeIn: 0, fadeOut: 0, gain: 1, ...place };
}

/** A file of raw samples. It is open only during a read, so a mix may have any number of them. */
export function soundInFile(path: string, length: number, { channels }: SoundFormat): Sound {
  const read = async (start: number, count: number): Promise<Float32Array> => {
    const samples = new Float32Array(count * channels);
    const file = await open(path);
    try {
      await file.read(samples, 0, samples.byteLength, start * channels * BYTES_PER_SAMPLE);
    } finally {
      await file.close();
    }
    return samples;
  };
  return { length, read };
}

/** The sum of the layers. What one has before 0 or after `length` is left out. */
export function mixed(
  layers: readonly Layer[],
  { channels }: SoundFormat,
  length = endOf(layers),
): Sound {
  const read = async (start: number, count: number): Promise<Float32Array> => {
    const sum = new Float32Array(count * channels);
    for (const layer of layers) {
      const from = Math.max(start, layer.start);
      const to = Math.min(start + count, layer.start + Math.min(layer.length, layer.sound.length));
      if (from >= to) continue;
      const offset = from - layer.start;
      const samples = await layer.sound.read(offset, to - from);
      addTo(sum.subarray((from - start) * channels), samples, { layer, offset, channels });
    }
    return sum;
  };
  return { length, read };
}

function addTo(
  sum: Float32Array,
  samples: Float32Array,
  { layer, offset, channels }: { layer: Layer; offset: number; channels: number },
): void {
  for (let at = 0, time = offset; at < samples.length; time++) {
    const gain = layer.gain * levelAt(layer, time);
    for (const end = at + channels; at < end; at++) {
      sum[at] = (sum[at] as number) + (samples[at] as number) * gain;
    }
  }
}

/** The sound over and over, up to `length`. */
export function looped(sound: Sound, length: number, { channels }: SoundFormat): Sound {
  const period = sound.length;
  if (period === 0) return sound;
  const read = async (start: number, count: number): Promise<Float32Array> => {
    const samples = new Float32Array(count * channels);
    const phase = start % period;
    const first = Math.min(count, period - phase);
    samples.set(await sound.read(phase, first));
    if (first === count) return samples;
    const again = await sound.read(0, Math.min(period, count - first));
    for (let at = first * channels; at < samples.length; at += again.length) {
      samples.set(again.subarray(0, samples.length - at), at);
    }
    return samples;
  };
  return { length, read };
}

/** As ffmpeg's `f32le`. */
export async function* bytesOf(sound: Sound): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < sound.length; start += BLOCK_SAMPLES) {
    const samples = await sound.read(start, Math.min(BLOCK_SAMPLES, sound.length - start));
    yield new Uint8Array(samples.buffer);
  }
}
