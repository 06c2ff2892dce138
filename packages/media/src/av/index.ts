export { readArtwork } from './artwork.ts';
export { avInputOf, pixelLimitArgs, type AvInput, type AvSource } from './command.ts';
export { ffmpegOutput, runFfmpeg } from './ffmpeg.ts';
export { readLevels } from './levels.ts';
export { readAvMeta } from './meta.ts';
export { forEachLine } from './output.ts';
export { probe } from './probe.ts';
