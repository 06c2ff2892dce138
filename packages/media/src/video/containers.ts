import type { Muxer } from '@millrace/assembly';

export interface FileKind {
  extension: string;
  mime: string;
}

/** What a muxer's file is called, and the encoder that it gets unless told otherwise. */
interface Holding extends FileKind {
  codec: string;
}

function holding(extension: string, mime: string, codec: string): Holding {
  return { extension, mime, codec };
}

const M4A = holding('m4a', 'audio/mp4', 'aac');
const RAW = 'application/octet-stream';

/** `audio` names a file that has no picture. A kind that is absent can't go into the container. */
export const CONTAINERS: Readonly<Record<Muxer, { video?: Holding; audio?: Holding }>> = {
  mp4: { video: holding('mp4', 'video/mp4', 'libx264'), audio: M4A },
  mov: { video: holding('mov', 'video/quicktime', 'libx264'), audio: { ...M4A, extension: 'mov' } },
  ipod: { video: holding('m4v', 'video/x-m4v', 'libx264'), audio: M4A },
  '3gp': {
    video: holding('3gp', 'video/3gpp', 'libx264'),
    audio: holding('3gp', 'audio/3gpp', 'aac'),
  },
  webm: {
    video: holding('webm', 'video/webm', 'libvpx-vp9'),
    audio: holding('webm', 'audio/webm', 'libopus'),
  },
  matroska: {
    video: holding('mkv', 'video/x-matroska', 'libx264'),
    audio: holding('mka', 'audio/x-matroska', 'aac'),
  },
  ogg: {
    video: holding('ogv', 'video/ogg', 'libtheora'),
    audio: holding('ogg', 'audio/ogg', 'libvorbis'),
  },
  flv: {
    video: holding('flv', 'video/x-flv', 'libx264'),
    audio: holding('flv', 'audio/x-flv', 'aac'),
  },
  asf: {
    video: holding('wmv', 'video/x-ms-wmv', 'wmv2'),
    audio: holding('wma', 'audio/x-ms-wma', 'wmav2'),
  },
  avi: {
    video: holding('avi', 'video/x-msvideo', 'mpeg4'),
    audio: holding('avi', 'audio/x-msvideo', 'libmp3lame'),
  },
  mpegts: {
    video: holding('ts', 'video/mp2t', 'libx264'),
    audio: holding('ts', 'audio/mp2t', 'aac'),
  },
  mpeg: {
    video: holding('mpg', 'video/mpeg', 'mpeg2video'),
    audio: holding('mpg', 'audio/mpeg', 'mp2'),
  },
  mxf: {
    video: holding('mxf', 'application/mxf', 'mpeg2video'),
    audio: holding('mxf', 'application/mxf', 'pcm_s16le'),
  },
  gif: { video: holding('gif', 'image/gif', 'gif') },
  apng: { video: holding('png', 'image/png', 'apng') },
  webp: { video: holding('webp', 'image/webp', 'libwebp_anim') },
  mjpeg: { video: holding('jpg', 'image/jpeg', 'mjpeg') },
  mp3: { audio: holding('mp3', 'audio/mpeg', 'libmp3lame') },
  adts: { audio: holding('aac', 'audio/aac', 'aac') },
  ac3: { audio: holding('ac3', 'audio/ac3', 'ac3') },
  opus: { audio: holding('opus', 'audio/ogg', 'libopus') },
  flac: { audio: holding('flac', 'audio/flac', 'flac') },
  wav: { audio: holding('wav', 'audio/wav', 'pcm_s16le') },
  aiff: { audio: holding('aiff', 'audio/aiff', 'pcm_s16be') },
  caf: { audio: holding('caf', 'audio/x-caf', 'pcm_s16be') },
  f32le: { audio: holding('raw', RAW, 'pcm_f32le') },
  s16le: { audio: holding('raw', RAW, 'pcm_s16le') },
};

/** Those with an index that can be put first. */
export const MP4_FAMILY: ReadonlySet<Muxer> = new Set(['mp4', 'mov', 'ipod', '3gp']);

const HOMES: readonly [RegExp, Muxer][] = [
  [/^libvpx/, 'webm'],
  [/^(libtheora|libvorbis|libopus|libspeex)$/, 'ogg'],
  [/^(prores|dnxhd|qtrle|png)/, 'mov'],
  [/^(ffv1|huffyuv)$/, 'matroska'],
  [/^(wmv|wmav|msmpeg4)/, 'asf'],
  [/^flv$/, 'flv'],
  [/^h263$/, '3gp'],
  [/^gif$/, 'gif'],
  [/^apng$/, 'apng'],
  [/^libwebp/, 'webp'],
  [/^libmp3lame$/, 'mp3'],
  [/^flac$/, 'flac'],
  [/^ac3$/, 'ac3'],
  [/^pcm_.*be$/, 'aiff'],
  [/^(ad)?pcm_/, 'wav'],
];

/** The container that an encoder's output usually comes in. */
export function muxerForCodec(codec: string): Muxer {
  return HOMES.find(([codecs]) => codecs.test(codec))?.[1] ?? 'mp4';
}

export function muxerForMime(mime: string | null | undefined): Muxer | undefined {
  const muxers = Object.keys(CONTAINERS) as Muxer[];
  return muxers.find((muxer) =>
    Object.values(CONTAINERS[muxer]).some((kind) => kind.mime === mime),
  );
}
