import { ffmpegOutput, type AvSource } from '@millrace/media';

/** A header, and the fragment or two that ffmpeg has to see before it can write one. */
const MAX_OPENING_BYTES = 64 * 1024 * 1024;
/** From the type of a sample description box to the type of its first entry. */
const ENTRY_TYPE_OFFSET = 16;
const MPEG4_AUDIO = 0x40;

/** By the type of a sample entry: the box that configures it, and what follows the type in its name. */
const DETAILS: Readonly<Record<string, [box: string, read: (config: Buffer) => string]>> = {
  avc1: ['avcC', (config) => config.toString('hex', 1, 4)],
  hvc1: ['hvcC', hevcDetails],
  hev1: ['hvcC', hevcDetails],
  vp09: ['vpcC', vp9Details],
  av01: ['av1C', av1Details],
  mp4a: ['esds', mpegAudioDetails],
};

/** For an output that `codecsOfMp4` reads. */
export const OPENING_ARGS = [
  ...['-t', '1', '-map_metadata', '-1', '-map_chapters', '-1'],
  ...['-movflags', 'frag_keyframe+delay_moov', '-f', 'mp4'],
];

/** The RFC 6381 names of a file's first video and first audio, as their own bitstreams state them. */
export async function readCodecs(source: AvSource, audioCodec?: string): Promise<string[]> {
  const streams = ['-map', '0:V:0?', '-map', '0:a:0?', '-c', 'copy', ...mp4CopyArgs(audioCodec)];
  const args = [...streams, ...OPENING_ARGS, 'pipe:1'];
  return codecsOfMp4(await ffmpegOutput({ ...source, args }, MAX_OPENING_BYTES));
}

/** AAC from MPEG-TS has a header on each packet, which a fragmented MP4 doesn't take off by itself. */
export function mp4CopyArgs(audioCodec?: string): string[] {
  return audioCodec === 'aac' ? ['-bsf:a', 'aac_adtstoasc'] : [];
}

/** `opening` is the start of an MP4 that ffmpeg wrote, with its header and without users' tags. */
export function codecsOfMp4(opening: Buffer): string[] {
  const moov = opening.indexOf('moov') - 4;
  const header = opening.subarray(moov, moov + opening.readUInt32BE(moov));
  return [...header.toString('latin1').matchAll(/stsd/g)].map(({ index }) => {
    const entry = header.subarray(index + ENTRY_TYPE_OFFSET);
    const type = entry.toString('latin1', 0, 4);
    const details = DETAILS[type];
    if (!details) return type.toLowerCase();
    const [box, read] = details;
    return `${type}.${read(entry.subarray(entry.indexOf(box) + box.length))}`;
  });
}

/** ISO/IEC 14496-15, annex E. */
function hevcDetails(config: Buffer): string {
  const first = config.readUInt8(1);
  const bits = config.readUInt32BE(2).toString(2).padStart(32, '0');
  const constraints = config.toString('hex', 6, 12).replace(/(00)+$/, '');
  return [
    first & 0x1f,
    parseInt(Array.from(bits).reverse().join(''), 2).toString(16),
    `${first & 0x20 ? 'H' : 'L'}${config.readUInt8(12)}`,
    ...(constraints.match(/../g) ?? []),
  ]
    .join('.')
    .toUpperCase();
}

function vp9Details(config: Buffer): string {
  return [config.readUInt8(4), config.readUInt8(5), config.readUInt8(6) >> 4]
    .map(twoDigits)
    .join('.');
}

function av1Details(config: Buffer): string {
  const [profileAndLevel, flags] = [config.readUInt8(1), config.readUInt8(2)];
  const depth = 8 + (flags & 0x40 ? 2 : 0) + (flags & 0x20 ? 2 : 0);
  const level = `${twoDigits(profileAndLevel & 0x1f)}${flags & 0x80 ? 'H' : 'M'}`;
  return [profileAndLevel >> 5, level, twoDigits(depth)].join('.');
}

/** ffmpeg gives each descriptor a length of four bytes, so the fields stand at fixed places. */
function mpegAudioDetails(config: Buffer): string {
  // HLS names MP3 as an object type of MPEG-4 audio.
  return config.readUInt8(17) === MPEG4_AUDIO ? `40.${config.readUInt8(35) >> 3}` : '40.34';
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
