export { measureBandwidth, type MeasuredSegment } from './bandwidth.ts';
export { codecsOfMp4, mp4CopyArgs, readCodecs } from './codecs.ts';
export * from './playlists.ts';
