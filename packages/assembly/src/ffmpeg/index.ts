export { escapeFilterValue, parseFilterGraph } from './filter-graph.ts';
export type { Muxer } from './names.ts';
export { streamOfOption, type FfmpegOptions } from './options.ts';
export * from './preset-names.ts';
