export { findDamage } from './damage.ts';
export { decodeImage, type Pixels } from './image/decode.ts';
export { loadSharp } from './image/sharp.ts';
export { inspect, type Inspection } from './inspect.ts';
export * from './media-file.ts';
export { aspectRatio } from './numbers.ts';
export * from './resize.ts';
