import {
  encodeFile,
  finishingFilters,
  planPicture,
  type AvInput,
  type EncodedFile,
  type Encoding,
  type VideoEncoding,
  perSecond,
} from '@millrace/media';
import { withFeeds, type Feed } from './feed.ts';
import { framesOf, type Footage } from './footage.ts';
import { asIvf } from './ivf.ts';
import { bytesOf, layerOf, mixed, type Sound, type SoundFormat } from './sound.ts';
import type { Job } from './sources.ts';
import { samplesPerFrame, type SizeParams, type Stage } from './stage.ts';

/** One input of the final encode, with the arguments that take it to the output. */
interface Wiring {
  input: AvInput;
  args: string[];
}

export type Part = (index: number, feed: Feed) => Wiring | Promise<Wiring>;

/** Turns down only what would clip. */
const LIMITER = 'alimiter=level=false:latency=true';

/** The one lossy generation: all that goes before it is raw. It rejects with a `MediaError`. */
export function render(
  job: Job,
  encoding: Encoding,
  parts: readonly Part[],
  result: { basename: string; seconds: number },
): Promise<EncodedFile> {
  return withFeeds(job.signal, async (feed, signal) => {
    const made: Wiring[] = [];
    for (const part of parts) made.push(await part(made.length, feed));
    const [inputs, args] = [made.map(({ input }) => input), made.flatMap((part) => part.args)];
    return encodeFile({ ...job, signal }, encoding, { inputs, args, ...result });
  });
}

/** `isSummed` says that sounds lie on top of each other at their full levels. */
export function soundParts(
  sound: Sound,
  { sampleRate, channels }: SoundFormat,
  { audio }: Encoding,
  isSummed = false,
): Part[] {
  if (!audio) return [];
  const filters = [...(isSummed ? [LIMITER] : []), ...audio.filters];
  const options = ['-ar', String(sampleRate), '-ac', String(channels), '-thread_queue_size', '256'];
  return [
    async (index, feed) => ({
      input: { path: await feed(bytesOf(sound)), format: 'f32le', options },
      args: ['-map', `${index}:a`, ...(filters.length > 0 ? ['-af', filters.join(',')] : [])],
    }),
  ];
}

/** The sound of footage, which silence makes as long as the picture. */
export function soundtrackOf({ sound, length }: Footage, stage: Stage): Sound {
  const layers = sound ? [layerOf(sound)] : [];
  return mixed(layers, stage.sound, Math.round(length * samplesPerFrame(stage)));
}

/** Without `resize`, the frames keep their size. */
export function pictureParts(
  { limits }: Job,
  footage: Footage,
  stage: Stage,
  { video }: Encoding,
  resize?: SizeParams,
): Part[] {
  if (!video) return [];
  const { width, height } = stage.frame;
  const source = { width, height, hdrTransfer: null };
  const filters = [
    ...planPicture(source, resize ?? { width, height }, video, limits).filters,
    ...colorTags(stage, video),
    `fps=${stage.rate.frames}/${stage.rate.seconds}`,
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

export function secondsOf({ length }: Footage, { rate }: Stage): number {
  return length / perSecond(rate);
}

/** Raw frames carry none, and a player would guess from the size. ffmpeg converts RGB by BT.601. */
function colorTags({ frame, matrix }: Stage, { pixelFormat }: VideoEncoding): string[] {
  if (!pixelFormat.startsWith('yuv')) return [];
  if (frame.pixelFormat === 'rgb24') return ['setparams=colorspace=smpte170m'];
  const bt709 = 'setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709';
  return matrix === 'bt709' ? [bt709] : [];
}
