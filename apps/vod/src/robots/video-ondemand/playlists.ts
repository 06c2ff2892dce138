import { writeMasterPlaylist, writeMediaPlaylist, type Variant } from '@millrace/media';
import { playlistAsset, segmentAsset } from './asset.ts';
import { DEFAULT_AUDIO_KBITS, kbitsOf, peakBandwidth } from './bandwidth.ts';
import { codecOf } from './h264.ts';
import type { Rendition } from './rendition.ts';

const AAC_LC = 'mp4a.40.2';

export function masterPlaylist(renditions: readonly Rendition[], parameter: string): string {
  return writeMasterPlaylist(renditions.map((rendition) => entryOf(rendition, parameter)));
}

export function variantPlaylist({ name, grid }: Rendition, parameter: string): string {
  const segments = Array.from({ length: grid.count }, (_, index) => ({
    uri: linkTo(parameter, segmentAsset(name, index)),
    duration: grid.secondsOf(index),
  }));
  return writeMediaPlaylist(segments);
}

function entryOf(rendition: Rendition, parameter: string): Variant {
  const { name, encoding, picture, stream, frameRate, segmentSeconds, hasSound } = rendition;
  const audioKbits = hasSound ? (kbitsOf(encoding, 'b:a') ?? DEFAULT_AUDIO_KBITS) : 0;
  return {
    uri: linkTo(parameter, playlistAsset(name)),
    name,
    bandwidth: { peak: peakBandwidth(stream.ceiling, audioKbits, frameRate, segmentSeconds) },
    codecs: [codecOf(stream), ...(hasSound ? [AAC_LC] : [])],
    resolution: picture.canvas,
    frameRate,
  };
}

/** A bare query keeps the path, under whichever host or prefix the viewer asked. */
function linkTo(parameter: string, asset: string): string {
  return `?${new URLSearchParams([[parameter, asset]]).toString()}`;
}
