export { MP4_FAMILY } from './containers.ts';
export * from './encoding.ts';
export * from './finish.ts';
export * from './interest.ts';
export * from './picture.ts';
export * from './run-encode.ts';
export * from './source.ts';
export { stillInputOf } from './still.ts';
export * from './watermark.ts';
