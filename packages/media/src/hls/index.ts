export { measureBandwidth, type MeasuredSegment } from './bandwidth.ts';
export { codecsOfMp4, readCodecs } from './codecs.ts';
export * from './playlists.ts';
