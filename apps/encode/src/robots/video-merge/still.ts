import {
  blameFile,
  decodeImage,
  loadSharp,
  openImage,
  scaleSize,
  stillInputOf,
  toPixels,
  type AvInput,
  type MediaFile,
  type OpenImage,
  type Size,
} from '@millrace/media';
import type { Footage } from '../../montage/footage.ts';
import type { Frame } from '../../montage/frames.ts';
import { strategyFor, type Stage } from '../../montage/stage.ts';
import type { AnyRun } from '../../run.ts';
import { UNUSABLE } from '../../sources.ts';

export type Still = MediaFile & { mime: string | null };

/** A camera's photo is larger than players decode. */
const MAX_OWN_SIDE = 1920;

function open({ limits, signal }: AnyRun, still: Still): Promise<OpenImage> {
  return openImage(still, { limits, signal }).catch(blameFile(still, UNUSABLE));
}

/** The size of a video of it, where nothing else gives one. */
export async function videoSizeOf(run: AnyRun, still: Still): Promise<Size> {
  const { size } = await open(run, still);
  return scaleSize(size, Math.min(1, MAX_OWN_SIDE / Math.max(size.width, size.height)));
}

export async function inputOfStill(run: AnyRun, still: Still): Promise<AvInput> {
  const image = await open(run, still);
  return image
    .read()
    .then((pixels) => stillInputOf(pixels, run))
    .catch(blameFile(still, UNUSABLE));
}

/** One frame, on a stage of `rgb24`. A greater `length` holds it. */
export function stillFootage(run: AnyRun, still: Still, stage: Stage): Footage {
  async function* frames(): AsyncGenerator<Frame> {
    yield await frameOf(run, still, stage).catch(blameFile(still, UNUSABLE));
  }
  return { length: 1, frames, sound: null };
}

async function frameOf(run: AnyRun, still: Still, stage: Stage): Promise<Frame> {
  const { width, height } = stage.frame;
  const strategy = strategyFor((await open(run, still)).size, stage);
  const request = { width, height, strategy, zoom: true };
  const { pixels, plan } = await decodeImage(still, request, run.limits, run.signal);
  const { data: input, ...raw } = pixels;
  const sharp = await loadSharp();
  const background = stage.background.slice(0, '#rrggbb'.length);
  const canvas = sharp({ create: { width, height, channels: 3, background } });
  return (await toPixels(canvas.composite([{ input, raw, ...plan.offset }]).removeAlpha())).data;
}
