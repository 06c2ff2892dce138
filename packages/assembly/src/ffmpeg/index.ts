export { escapeFilterValue, formatFilterGraph, parseFilterGraph } from './filter-graph.ts';
export { givesPictures, takesPictures } from './filters.ts';
export type { Muxer } from './names.ts';
export { streamOfOption, type FfmpegOptions } from './options.ts';
export * from './preset-names.ts';
