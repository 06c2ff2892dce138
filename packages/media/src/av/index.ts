export { avInputOf, type AvCommand, type AvInput, type AvSource } from './command.ts';
export type { Level } from './envelope.ts';
export { ffmpegOutput, runFfmpeg } from './ffmpeg.ts';
export { readLevels } from './levels.ts';
export { readAvMeta } from './meta.ts';
