import type { Size } from '../resize.ts';

export const HLS_MIME = 'application/vnd.apple.mpegurl';

export interface PlaylistSegment {
  uri: string;
  /** Seconds. */
  duration: number;
  /** Whether its timestamps or its encoding don't follow on from the segment before. */
  isDiscontinuous?: boolean;
}

/** In bits a second. */
export interface Bandwidth {
  peak: number;
  average?: number;
}

export interface Variant {
  uri: string;
  bandwidth: Bandwidth;
  /** As RFC 6381 names them. A player takes a list for complete, so leave out a partial one. */
  codecs?: readonly string[];
  resolution?: Size;
  frameRate?: number;
  name?: string;
  /** `false` states that it has none. */
  mayHaveCaptions?: boolean;
}

export interface AudioRendition {
  uri: string;
  /** Unique among the renditions. */
  name: string;
  language?: string;
  channels: number;
}

const AUDIO_GROUP = 'audio';

/** `initUri` is the header that fragmented MP4 segments share. */
export function writeMediaPlaylist(segments: readonly PlaylistSegment[], initUri?: string): string {
  const longest = segments.reduce((most, { duration }) => Math.max(most, duration), 1);
  return linesOf([
    `#EXT-X-VERSION:${initUri ? 6 : 3}`,
    `#EXT-X-TARGETDURATION:${Math.round(longest)}`,
    '#EXT-X-MEDIA-SEQUENCE:0',
    '#EXT-X-PLAYLIST-TYPE:VOD',
    ...(initUri ? [tagOf('MAP', { URI: quoted(initUri) })] : []),
    ...segments.flatMap(({ uri, duration, isDiscontinuous }) => [
      ...(isDiscontinuous ? ['#EXT-X-DISCONTINUITY'] : []),
      `#EXTINF:${duration.toFixed(6)},`,
      uri,
    ]),
    '#EXT-X-ENDLIST',
  ]);
}

/** Every variant plays with one of `audio`, if there is any, and the first is the default. */
export function writeMasterPlaylist(
  variants: readonly Variant[],
  audio: readonly AudioRendition[] = [],
): string {
  const renditions = audio.map(({ uri, name, language, channels }, index) =>
    tagOf('MEDIA', {
      TYPE: 'AUDIO',
      'GROUP-ID': quoted(AUDIO_GROUP),
      NAME: quoted(name),
      LANGUAGE: quoted(language),
      DEFAULT: index === 0 ? 'YES' : 'NO',
      AUTOSELECT: 'YES',
      CHANNELS: quoted(String(channels)),
      URI: quoted(uri),
    }),
  );
  // RFC 8216 allows NONE only where every variant has it.
  const hasNoCaptions = variants.every(({ mayHaveCaptions }) => mayHaveCaptions === false);
  const streams = variants.flatMap(({ uri, bandwidth, codecs, resolution, frameRate, name }) => [
    tagOf('STREAM-INF', {
      BANDWIDTH: Math.ceil(bandwidth.peak),
      'AVERAGE-BANDWIDTH': bandwidth.average && Math.ceil(bandwidth.average),
      CODECS: quoted(codecs?.join(',')),
      RESOLUTION: resolution && `${resolution.width}x${resolution.height}`,
      'FRAME-RATE': frameRate?.toFixed(3),
      NAME: quoted(name),
      AUDIO: audio.length > 0 ? quoted(AUDIO_GROUP) : undefined,
      'CLOSED-CAPTIONS': hasNoCaptions ? 'NONE' : undefined,
    }),
    uri,
  ]);
  return linesOf([...renditions, ...streams]);
}

function tagOf(name: string, attributes: Record<string, string | number | undefined>): string {
  const given = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}=${value}`],
  );
  return `#EXT-X-${name}:${given.join(',')}`;
}

/** The format has no escape for a quote. */
function quoted(text: string | undefined): string | undefined {
  return text ? `"${text.replaceAll('"', "'")}"` : undefined;
}

/** Users' text can't start a line of its own. */
function linesOf(lines: readonly string[]): string {
  return ['#EXTM3U', ...lines].map((line) => `${line.replace(/\p{Cc}/gu, ' ')}\n`).join('');
}
