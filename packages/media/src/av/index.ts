export type { AvCommand, AvInput } from './command.ts';
export { ffmpegOutput, runFfmpeg } from './ffmpeg.ts';
