export {
  avInputOf,
  type AvCommand,
  type AvInput,
  type AvSource,
  type LogEntry,
} from './command.ts';
export { readArtwork } from './artwork.ts';
export type { Level } from './envelope.ts';
export { ffmpegOutput, runFfmpeg } from './ffmpeg.ts';
export { readLevels } from './levels.ts';
export { readAvMeta } from './meta.ts';
export type { ProbeTarget } from './ffprobe.ts';
export { probe, scanPackets, type PacketScan, type Probe, type Stream } from './probe.ts';
