export { MP4_FAMILY } from './containers.ts';
export {
  encodingArgs,
  planEncoding,
  secondsKept,
  type Encoding,
  type StreamEncoding,
  type VideoEncoding,
} from './encoding.ts';
export * from './finish.ts';
export { formatRate, frameRateOf, perSecond, type FrameRate } from './frame-rate.ts';
export * from './interest.ts';
export { planPicture, type PicturePlan, type PictureSource } from './picture.ts';
export * from './source.ts';
export * from './still.ts';
export { prepareWatermark } from './watermark.ts';
