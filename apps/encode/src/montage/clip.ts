import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import {
  blameFile,
  formatRate,
  MediaError,
  perSecond,
  planPicture,
  runFfmpeg,
  type Source,
  type VideoTrack,
} from '@millrace/media';
import type { InputFile } from '@millrace/worker';
import type { AnyRun } from '../run.ts';
import { openAll, UNUSABLE, type OpenFile } from '../sources.ts';
import type { Footage } from './footage.ts';
import { framesIn, type Frame } from './frames.ts';
import { onOneClock } from './one-clock.ts';
import { layerOf, mixed, type Sound } from './sound.ts';
import { strategyFor, type Stage } from './stage.ts';

export interface Clip extends OpenFile {
  video: VideoTrack;
}

/** Seconds of sound beyond the picture that are taken for an encoder's delay or padding. */
const SLACK = 0.1;

export function isAnimation({ meta }: Pick<InputFile, 'meta'>): boolean {
  return typeof meta.frame_count === 'number' && meta.frame_count > 1;
}

export async function openClips(run: AnyRun, files: readonly InputFile[]): Promise<Clip[]> {
  return (await openAll(run, files)).map(({ video, ...source }) =>
    video
      ? { ...source, video }
      : blameFile(source.file, UNUSABLE)(new MediaError('it has no video')),
  );
}

/** What plays of a clip, in seconds from its first timestamp: its picture and its sound, in full. */
export function spanOf({ start: origin, video, audio }: Clip): { start: number; end: number } {
  const spanOfTrack = (track: NonNullable<Source['audio' | 'video']>): [number, number] => [
    track.start - origin,
    track.start - origin + track.duration,
  ];
  const [pictureStart, pictureEnd] = spanOfTrack(video);
  const [soundStart, soundEnd] = spanOfTrack(audio ?? video);
  return {
    start: soundStart < pictureStart - SLACK ? soundStart : pictureStart,
    end: soundEnd > pictureEnd + SLACK ? soundEnd : pictureEnd,
  };
}

/** `sound` is the clip's own, decoded from its first timestamp on. */
export function clipFootage(
  run: AnyRun,
  clip: Clip,
  sound: Sound | undefined,
  stage: Stage,
): Footage {
  const { start, end } = spanOf(clip);
  const shift = -Math.round(start * stage.sound.sampleRate);
  async function* frames(): AsyncGenerator<Frame> {
    try {
      yield* decode(run, clip, stage);
    } catch (error) {
      blameFile(clip.file, UNUSABLE)(error);
    }
  }
  return {
    length: Math.max(1, Math.round((end - start) * perSecond(stage.rate))),
    frames,
    sound: sound ? mixed([layerOf(sound, { start: shift })], stage.sound) : null,
  };
}

/** ffmpeg runs ahead by no more than its pipe holds, and ends when no more frames are wanted. */
async function* decode(run: AnyRun, clip: Clip, stage: Stage): AsyncGenerator<Frame> {
  const { file } = clip;
  const { limits, deadline } = run;
  const args = [
    // ffmpeg would take a broken connection for the end of the file.
    ...(file.stub ? ['-xerror'] : []),
    ...['-map', '0:V:0', '-vf', filtersOf(run, clip, stage).join(',')],
    // The filters start anew where a clip changes its size, and this drops what they then repeat.
    ...['-fps_mode', 'cfr', '-f', 'rawvideo', 'pipe:1'],
    ...onOneClock(clip, 'a'),
  ];
  const unwanted = new AbortController();
  const signal = AbortSignal.any([run.signal, unwanted.signal]);
  const bytes = new PassThrough();
  const running = runFfmpeg(
    { inputs: [clip.input], args, subject: file.name, limits, signal, deadline },
    (stdout) => pipeline(stdout, bytes),
  );
  const ended = running.catch((error: unknown) => bytes.destroy(error as Error));
  try {
    let count = 0;
    for await (const frame of framesIn(bytes, stage.frame)) {
      count++;
      yield frame;
    }
    const damage = (await running).find(({ isError }) => isError);
    if (count === 0) throw new MediaError('none of its frames can be decoded', damage?.text);
    if (damage) run.warn(`The picture of ${JSON.stringify(file.name)} is damaged: ${damage.text}`);
  } finally {
    unwanted.abort();
    await ended;
  }
}

function filtersOf({ limits }: AnyRun, clip: Clip, stage: Stage): string[] {
  const { width, height, pixelFormat } = stage.frame;
  const resize_strategy = strategyFor(clip.video, stage);
  const params = { width, height, resize_strategy, background: stage.background };
  const { filters, matrix } = planPicture(clip.video, params, { pixelFormat }, limits);
  const hasOtherColors = pixelFormat === 'yuv420p' && matrix !== stage.matrix;
  return [
    `setpts=PTS-(${spanOf(clip).start.toFixed(6)})/TB`,
    ...filters,
    ...(hasOtherColors ? [`scale=in_color_matrix=${matrix}:out_color_matrix=${stage.matrix}`] : []),
    `format=${pixelFormat}`,
    // Last, so that its repeats cost nothing. The first frame also shows for any time before it.
    `fps=${formatRate(stage.rate)}:start_time=0:eof_action=pass`,
  ];
}
