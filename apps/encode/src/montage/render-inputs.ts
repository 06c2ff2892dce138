import {
  finishingFilters,
  formatRate,
  planPicture,
  type Encoding,
  type VideoEncoding,
} from '@millrace/media';
import { audioFilterArgs } from '../ffmpeg/args.ts';
import type { AnyRun } from '../run.ts';
import { framesOf, type Footage } from './footage.ts';
import { asIvf } from './ivf.ts';
import type { RenderInput } from './render.ts';
import { bytesOf, type Sound, type SoundFormat } from './sound.ts';
import type { SizeParams, Stage } from './stage.ts';

/** Turns down only what would clip. */
const LIMITER = 'alimiter=level=false:latency=true';

/** `isSummed` says that sounds lie on top of each other at their full levels. */
export function soundInputs(
  sound: Sound,
  { sampleRate, channels }: SoundFormat,
  { audio }: Encoding,
  isSummed = false,
): RenderInput[] {
  if (!audio) return [];
  const options = ['-ar', String(sampleRate), '-ac', String(channels), '-thread_queue_size', '256'];
  return [
    async (index, feed) => ({
      input: { path: await feed(bytesOf(sound)), format: 'f32le', options },
      args: ['-map', `${index}:a`, ...audioFilterArgs(audio, isSummed ? [LIMITER] : [])],
    }),
  ];
}

/** Without `resize`, the frames keep their size. */
export function pictureInputs(
  { limits }: AnyRun,
  footage: Footage,
  stage: Stage,
  { video }: Encoding,
  resize?: SizeParams,
): RenderInput[] {
  if (!video) return [];
  const { width, height } = stage.frame;
  const source = { width, height, hdrTransfer: null };
  const filters = [
    ...planPicture(source, resize ?? { width, height }, video, limits).filters,
    ...colorTags(stage, video),
    `fps=${formatRate(stage.rate)}`,
    `trim=end_frame=${footage.length}`,
    ...finishingFilters(video),
  ];
  return [
    async (index, feed) => ({
      input: {
        path: await feed(asIvf(framesOf(footage), stage.frame, stage.rate)),
        format: 'ivf',
        options: ['-c:v', 'rawvideo'],
      },
      args: ['-map', `${index}:v`, '-vf', filters.join(',')],
    }),
  ];
}

/** Raw frames carry none, and a player would guess from the size. ffmpeg converts RGB by BT.601. */
function colorTags({ frame, matrix }: Stage, { pixelFormat }: VideoEncoding): string[] {
  if (!pixelFormat.startsWith('yuv')) return [];
  if (frame.pixelFormat === 'rgb24') return ['setparams=colorspace=smpte170m'];
  const bt709 = 'setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709';
  return matrix === 'bt709' ? [bt709] : [];
}
