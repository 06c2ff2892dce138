import type { PictureParams } from '@millrace/assembly';
import {
  MediaError,
  outputRateOf,
  perSecond,
  planPicture,
  planResize,
  type Encoding,
  type FrameRate,
  type MediaLimits,
  type PicturePlan,
  type PictureSource,
  type Size,
} from '@millrace/media';
import type { FrameFormat } from './frames.ts';
import type { SoundFormat } from './sound.ts';

export type SizeParams = Pick<PictureParams, 'width' | 'height' | 'resize_strategy' | 'background'>;

/** The one form that every input is brought into, so that any of them can follow any other. */
export interface Stage {
  frame: FrameFormat;
  /** Of `yuv420p` frames. */
  matrix: PicturePlan['matrix'];
  rate: FrameRate;
  sound: SoundFormat;
  /** How a picture of another shape goes into the frame. */
  strategy: SizeParams['resize_strategy'];
  background: string;
}

export interface StageRequest {
  /** The picture that decides what the parameters and the preset leave open. */
  lead: PictureSource;
  /** Those of the inputs. */
  rates: readonly FrameRate[];
  hasStills: boolean;
  sound: SoundFormat;
  params: SizeParams;
  encoding: Encoding;
}

/** That of 8K cinema. A few raw frames are in memory at a time. */
const MAX_FRAME_PIXELS = 8192 * 4320;
/** Unless the options ask for more. One slow-motion clip must not multiply the frames of all. */
const MAX_RATE: FrameRate = { frames: 60, seconds: 1 };
/** Pixels by which rounding and even sides can put a picture off its own shape. */
const ROUNDING = 2;

/** It throws a `MediaError`. */
export function planStage(request: StageRequest, limits: MediaLimits): Stage {
  const { lead, params, encoding, sound } = request;
  const target = encoding.video ?? { pixelFormat: 'yuv420p' };
  const { canvas, matrix } = planPicture(lead, params, target, limits);
  checkFrameSize(canvas);
  const fastest = request.rates.reduce((a, b) => (perSecond(b) > perSecond(a) ? b : a));
  const natural = perSecond(fastest) > perSecond(MAX_RATE) ? MAX_RATE : fastest;
  // sharp gives RGB, and only YUV that is wanted as it is saves a conversion.
  const isYuv = !request.hasStills && target.pixelFormat === 'yuv420p';
  return {
    frame: { ...canvas, pixelFormat: isYuv ? 'yuv420p' : 'rgb24' },
    matrix,
    rate: encoding.video ? outputRateOf(encoding.video, natural) : natural,
    sound,
    strategy: params.resize_strategy,
    background: params.background,
  };
}

export function checkFrameSize({ width, height }: Size): void {
  if (width * height <= MAX_FRAME_PIXELS && Math.max(width, height) < 2 ** 16) return;
  throw new MediaError(`a frame of ${width}x${height} pixels is larger than one of 8192x4320`);
}

/** The strategy that makes a picture exactly the size of the frame. */
export function strategyFor(size: Size, { frame, strategy }: Stage): Stage['strategy'] {
  if (strategy === 'crop') return strategy;
  const { scaled } = planResize(size, { ...frame, strategy: 'fit', zoom: true });
  const gap = Math.max(frame.width - scaled.width, frame.height - scaled.height);
  if (gap <= ROUNDING) return 'stretch';
  return strategy === 'fit' ? 'pad' : strategy === 'min_fit' ? 'fillcrop' : strategy;
}

export function samplesPerFrame({ sound, rate }: Stage): number {
  return sound.sampleRate / perSecond(rate);
}
