export * from './av/index.ts';
export { findDamage } from './damage.ts';
export * from './document/index.ts';
export * from './image/index.ts';
export { inspect, type Inspection } from './inspect.ts';
export * from './media-file.ts';
export { aspectRatio } from './numbers.ts';
export * from './resize.ts';
export * from './run-tool.ts';
