import { formatRate, SEGMENT_CLOCK_START_SECONDS } from '@millrace/media';
import { INIT_NAME, SEGMENT_PREFIX, type CutTrack } from './cut.ts';
import { languageOf, programmeOf, type Layout } from './layout.ts';
import type { Clock } from './segments.ts';

export const DASH_MIME = 'application/dash+xml';

const CHANNELS_SCHEME = 'urn:mpeg:dash:23003:3:audio_channel_configuration:2011';

type Attributes = Record<string, string | number | undefined>;

export function manifestOf({ variants, sounds }: Layout<CutTrack>): string {
  const tracks = [...variants, ...sounds];
  const sets = new Map<string, CutTrack[]>();
  for (const track of tracks) sets.set(setOf(track), [...(sets.get(setOf(track)) ?? []), track]);
  const longest = tracks
    .flatMap(({ segments }) => segments)
    .reduce((most, { duration }) => Math.max(most, duration), 0);
  const attributes = {
    xmlns: 'urn:mpeg:dash:schema:mpd:2011',
    profiles: 'urn:mpeg:dash:profile:isoff-live:2011',
    type: 'static',
    mediaPresentationDuration: durationOf(Math.max(...tracks.map(secondsOf))),
    minBufferTime: durationOf(longest),
  };
  const period = element('Period', { start: 'PT0S' }, [...sets.values()].flatMap(adaptationSet));
  return ['<?xml version="1.0" encoding="utf-8"?>', ...element('MPD', attributes, period), ''].join(
    '\n',
  );
}

/** A player switches within a set, which takes one decoder and one content. */
function setOf(track: CutTrack): string {
  const family = track.codecs[0]?.split('.')[0];
  return JSON.stringify([family, track.audio && programmeOf(track)]);
}

function adaptationSet(tracks: CutTrack[], id: number): string[] {
  const [first] = tracks as [CutTrack];
  const type = first.video ? 'video' : 'audio';
  const isAligned =
    new Set(tracks.map((track) => endsOf(track, 1000).slice(0, -1).join())).size === 1;
  const attributes = {
    id,
    contentType: type,
    mimeType: `${type}/mp4`,
    lang: languageOf(first),
    segmentAlignment: String(isAligned),
  };
  return element('AdaptationSet', attributes, tracks.flatMap(representation));
}

function representation(track: CutTrack): string[] {
  const { folder, bandwidth, codecs, size, video, audio } = track;
  const { timescale, start } = clockOf(track);
  const template = {
    timescale,
    presentationTimeOffset: SEGMENT_CLOCK_START_SECONDS * timescale,
    initialization: `${folder}/${INIT_NAME}`,
    media: `${folder}/${SEGMENT_PREFIX}$Number$.m4s`,
    startNumber: 0,
  };
  const attributes = {
    id: folder,
    bandwidth: bandwidth.peak,
    codecs: codecs.join(','),
    width: size?.width,
    height: size?.height,
    frameRate: video ? formatRate(video.frameRate) : undefined,
    audioSamplingRate: audio?.sampleRate,
  };
  const channels = { schemeIdUri: CHANNELS_SCHEME, value: audio?.channels };
  return element('Representation', attributes, [
    ...(audio ? element('AudioChannelConfiguration', channels) : []),
    ...element('SegmentTemplate', template, timeline(start, endsOf(track, timescale))),
  ]);
}

/** Each track has its own, since keyframes need not line up. `r` counts a duration's repeats. */
function timeline(start: number, ends: readonly number[]): string[] {
  const runs: { t?: number; d: number; r?: number }[] = [];
  for (const [index, end] of ends.entries()) {
    const [d, last] = [end - (ends[index - 1] ?? start), runs.at(-1)];
    if (last?.d === d) last.r = (last.r ?? 0) + 1;
    else runs.push(last ? { d } : { t: start, d });
  }
  return element(
    'SegmentTimeline',
    {},
    runs.flatMap((run) => element('S', run)),
  );
}

/** Ends are rounded and not durations, so that no error adds up. */
function endsOf(track: CutTrack, timescale: number): number[] {
  const clock = clockOf(track);
  let seconds = clock.start / clock.timescale;
  return track.segments.map(({ duration }) => Math.round((seconds += duration) * timescale));
}

function secondsOf(track: CutTrack): number {
  return (endsOf(track, 1000).at(-1) ?? 0) / 1000 - SEGMENT_CLOCK_START_SECONDS;
}

/** DASH is always in fragmented MP4. */
function clockOf({ clock }: CutTrack): Clock {
  return clock as Clock;
}

function durationOf(seconds: number): string {
  return `PT${seconds.toFixed(3)}S`;
}

/** As lines. No value is a user's text, so none needs escaping. */
function element(name: string, attributes: Attributes, children: readonly string[] = []): string[] {
  const given = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}="${value}"`],
  );
  const opening = [name, ...given].join(' ');
  if (children.length === 0) return [`<${opening}/>`];
  return [`<${opening}>`, ...children.map((line) => `  ${line}`), `</${name}>`];
}
