import {
  perSecond,
  writeMasterPlaylist,
  writeMediaPlaylist,
  type AudioRendition,
  type Variant,
} from '@millrace/media';
import { INIT_NAME, type CutTrack } from './cut.ts';
import { languageOf, numberer, programmeOf, type Layout } from './layout.ts';
import type { Params } from './params.ts';

export const TRACK_PLAYLIST_NAME = 'index.m3u8';

export function trackPlaylistOf({ segments }: CutTrack, container: Layout['container']): string {
  const entries = segments.map(({ name, duration }) => ({ uri: name, duration }));
  return writeMediaPlaylist(entries, container === 'fmp4' ? INIT_NAME : undefined);
}

export function masterPlaylistOf(layout: Layout<CutTrack>, params: Params): string {
  const sounds = params.audio_group ? layout.sounds : bestOfEachProgramme(layout.sounds);
  const uniqueName = numberer(' ');
  const renditions = sounds.map((sound): AudioRendition => ({
    uri: uriOf(sound),
    name: uniqueName(programmeOf(sound)),
    language: languageOf(sound),
    channels: sound.audio?.channels ?? 0,
  }));
  const variants = layout.variants.map((track) => ({
    ...variantOf(track, sounds),
    mayHaveCaptions: params.closed_captions,
  }));
  return writeMasterPlaylist(variants, renditions);
}

/** A variant's figures must hold whichever of the sounds plays beside it. */
function variantOf(track: CutTrack, sounds: readonly CutTrack[]): Variant {
  const withSound = (figure: 'peak' | 'average'): number =>
    track.bandwidth[figure] + Math.max(0, ...sounds.map(({ bandwidth }) => bandwidth[figure]));
  const { video } = track;
  return {
    uri: uriOf(track),
    bandwidth: { peak: withSound('peak'), average: withSound('average') },
    codecs: [...new Set([track, ...sounds].flatMap(({ codecs }) => codecs))],
    resolution: video ?? undefined,
    frameRate: video ? perSecond(video.frameRate) : undefined,
  };
}

/** An HLS player doesn't switch between the qualities of a sound: it would list them all. */
function bestOfEachProgramme(sounds: readonly CutTrack[]): CutTrack[] {
  const best = new Map<string, CutTrack>();
  for (const sound of sounds) {
    const rival = best.get(programmeOf(sound));
    if (sound.bandwidth.average > (rival?.bandwidth.average ?? -1)) {
      best.set(programmeOf(sound), sound);
    }
  }
  return [...best.values()];
}

function uriOf({ folder }: CutTrack): string {
  return `${folder}/${TRACK_PLAYLIST_NAME}`;
}
