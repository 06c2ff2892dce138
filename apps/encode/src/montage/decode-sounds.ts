import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { blameFile, MediaError, type Source } from '@millrace/media';
import { runEncode } from '../ffmpeg/run-encode.ts';
import { during, type AnyRun } from '../run.ts';
import { UNUSABLE, type OpenFile } from '../sources.ts';
import { onOneClock } from './one-clock.ts';
import { BYTES_PER_SAMPLE, soundInFile, type Sound, type SoundFormat } from './sound.ts';

const MIN_SAMPLE_RATE = 8000;
const MAX_SAMPLE_RATE = 192_000;
const MAX_CHANNELS = 8;
/** Seconds that an encoder may have added to fill its last frame. */
const MAX_PADDING = 0.05;
const SAMPLES = 'samples';

/** One that loses nothing of any of the sources. */
export function commonFormatOf(sources: readonly Source[]): SoundFormat {
  const most = (key: keyof SoundFormat, least: number): number =>
    sources.reduce((found, { audio }) => Math.max(found, audio?.[key] ?? 0), least);
  return {
    sampleRate: Math.min(MAX_SAMPLE_RATE, most('sampleRate', MIN_SAMPLE_RATE)),
    channels: Math.min(MAX_CHANNELS, most('channels', 1)),
  };
}

/**
 * Decodes into scratch files, one after the other, which also gives lengths to the sample. A
 * source without sound has no entry.
 */
export async function decodeSounds(
  run: AnyRun,
  sources: readonly OpenFile[],
  format: SoundFormat,
): Promise<Map<OpenFile, Sound>> {
  const sounds = new Map<OpenFile, Sound>();
  const { maxExpandedBytes } = run.limits;
  let bytes = 0;
  const decode = async (source: OpenFile, phase: AnyRun): Promise<Sound> => {
    const folder = await runEncode(
      { ...phase, file: source.file },
      { inputs: [source.input], args: argsOf(source, format), seconds: source.duration },
    );
    const path = join(folder, SAMPLES);
    const { size } = await stat(path);
    bytes += size;
    if (bytes > maxExpandedBytes) {
      throw new MediaError(
        `with it the decoded sound is over the limit of ${maxExpandedBytes} bytes (MILLRACE_MAX_EXPANDED_BYTES)`,
      );
    }
    const decoded = size / BYTES_PER_SAMPLE / format.channels;
    return soundInFile(path, withoutPadding(decoded, source, format), format);
  };
  for (const [index, source] of sources.entries()) {
    if (!source.audio) continue;
    const phase = during(run, index / sources.length, (index + 1) / sources.length);
    sounds.set(source, await decode(source, phase).catch(blameFile(source.file, UNUSABLE)));
  }
  return sounds;
}

function argsOf(source: Source, { sampleRate, channels }: SoundFormat): string[] {
  // Silence goes where timestamps leave a gap, and before a sound that starts after its picture.
  const timing = `async=1:min_hard_comp=0.04${source.video ? ':first_pts=0' : ''}`;
  const filters = [
    `aresample=${sampleRate}:${timing}`,
    // ffmpeg would spread mono at -3 dB, where a player gives each speaker all of it.
    ...(source.audio?.channels === 1 && channels === 2 ? ['pan=stereo|c0=c0|c1=c0'] : []),
  ];
  return [
    ...['-map', '0:a:0', '-af', filters.join(','), '-ac', String(channels), '-f', 'f32le', SAMPLES],
    ...onOneClock(source, 'V'),
  ];
}

/** An MP4 states where its sound ends, and ffmpeg decodes past that to the end of the frame. */
function withoutPadding(decoded: number, source: Source, { sampleRate }: SoundFormat): number {
  if (!source.container.startsWith('mov') || source.video || !source.audio) return decoded;
  const stated = Math.round(source.audio.duration * sampleRate);
  return stated < decoded && decoded - stated < MAX_PADDING * sampleRate ? stated : decoded;
}
