import { words } from './words.ts';

/** The values of `f`. Each writes one file, unlike `hls`, `dash`, `segment` and `tee`. */
export const MUXERS = [
  ...(['mp4', 'mov', 'ipod', '3gp', 'webm', 'matroska', 'ogg', 'flv', 'asf', 'avi'] as const),
  ...(['mpegts', 'mpeg', 'mxf', 'gif', 'apng', 'webp', 'mjpeg'] as const),
  ...(['mp3', 'adts', 'ac3', 'opus', 'flac', 'wav', 'aiff', 'caf', 'f32le', 's16le'] as const),
];
export type Muxer = (typeof MUXERS)[number];

/** Extensions that people write for `f`. */
export const MUXER_ALIASES: ReadonlyMap<string, Muxer> = new Map([
  ['m4a', 'ipod'],
  ['mkv', 'matroska'],
  ['ogv', 'ogg'],
  ['oga', 'ogg'],
  ['wmv', 'asf'],
  ['ts', 'mpegts'],
  ['aac', 'adts'],
  // Templates take a frame with it. ffmpeg's own would write files by a pattern.
  ['image2', 'mjpeg'],
]);

/** Software encoders. Those for hardware open a device. */
export const ENCODERS: ReadonlySet<string> = new Set(
  words(`
    copy libx264 libx265 libvpx libvpx-vp9 libsvtav1 libaom-av1 librav1e libtheora libxvid mpeg4
    mpeg1video mpeg2video msmpeg4 h263 flv wmv1 wmv2 prores prores_aw prores_ks dnxhd ffv1 huffyuv
    qtrle mjpeg png apng gif libwebp libwebp_anim
    aac libmp3lame libvorbis libopus libspeex flac alac ac3 eac3 mp2 wmav1 wmav2 pcm_u8 pcm_s16le
    pcm_s16be pcm_s24le pcm_s24be pcm_s32le pcm_f32le pcm_alaw pcm_mulaw adpcm_ms adpcm_ima_wav
    mov_text webvtt srt ass
  `),
);

/** Codecs' names, and AAC encoders that free builds of ffmpeg lack. */
export const ENCODER_ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    h264: 'libx264',
    hevc: 'libx265',
    h265: 'libx265',
    vp8: 'libvpx',
    vp9: 'libvpx-vp9',
    av1: 'libsvtav1',
    theora: 'libtheora',
    flv1: 'flv',
    webp: 'libwebp_anim',
    mp3: 'libmp3lame',
    vorbis: 'libvorbis',
    opus: 'libopus',
    libfdk_aac: 'aac',
    libfaac: 'aac',
    libvo_aacenc: 'aac',
  }),
);
