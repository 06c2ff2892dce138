import type { Probe, Stream } from '../av/probe.ts';
import { remember } from '../av/remember.ts';
import { MediaError, type MediaTarget } from '../media-file.ts';
import { perSecond, steadyRateOf, type FrameRate } from '../video/frame-rate.ts';
import { readBeat, type Beat } from './beat.ts';
import { readEndings, type Ending } from './endings.ts';

/** Sound that starts earlier or ends later than the picture by less than this is cut to fit. */
const SPARE_SOUND_SECONDS = 0.5;

/** Containers without an index of keyframes. A seek lands wherever the time is right. */
export const UNINDEXED = new Set(['mpegts', 'mpeg', 'mpegvideo']);

/** What it takes to cut a video anywhere. It is plain JSON, and its times are in seconds. */
export interface Timeline {
  /** The source's timestamp at which the result starts. The other times count from here. */
  origin: number;
  duration: number;
  rate: FrameRate;
  isIndexed: boolean;
  /** Whether a decoder can start from the header, without trying the first frames. */
  hasFullHeader: boolean;
  /** `lastAt` is when its last frame appears. */
  video: { index: number; start: number; lastAt: number };
  /** It has a `beat` if the container's clock is too coarse to name a sample. */
  audio: { index: number; sampleRate: number; beat: Beat | null } | null;
}

/** An MP4 at a steady rate needs nothing but `header`. Of other files, both ends are read too. */
export async function readTimeline(target: MediaTarget, header: Probe): Promise<Timeline> {
  const { timeline } = await remember(target, ['timeline'], async () => ({
    timeline: await measure(target, header),
    log: header.log,
  }));
  return timeline;
}

async function measure(target: MediaTarget, header: Probe): Promise<Timeline> {
  const video = header.video.find((stream) => stream.width);
  if (!video) throw new MediaError('it has no video');
  const sound = header.audio.find((stream) => stream.channels && stream.sample_rate);
  const rate = steadyRateOf(video);
  const frameSeconds = 1 / perSecond(rate);
  const isIndexed = !UNINDEXED.has(header.container);
  const isMp4 = header.container.startsWith('mov,');
  const isHeaderEnough =
    video.duration !== null && (!isIndexed || (isMp4 && isSteady(video, rate)));
  const [endings, audio] = await Promise.all([
    isHeaderEnough ? new Map<number, Ending>() : readEndings(target, video),
    sound ? describeSound(target, sound) : null,
  ]);

  // An MP4's duration may end before its last frame is shown, but only it tells of a closing still.
  const endOf = (stream: Stream): number | undefined => {
    const stated = stream.duration === null ? undefined : startOf(stream) + stream.duration;
    const seen = endings.get(stream.index);
    const measured = seen && (seen.end > seen.lastAt ? seen.end : seen.lastAt + frameSeconds);
    return isMp4 && stated && measured ? Math.max(stated, measured) : (measured ?? stated);
  };
  const videoEnd = endOf(video);
  if (videoEnd === undefined) throw new MediaError('its video has no frames');
  const soundEnd = (sound && endOf(sound)) ?? videoEnd;
  const videoStart = startOf(video);
  const soundStart = sound?.start_time ?? videoStart;
  const origin = videoStart - soundStart > SPARE_SOUND_SECONDS ? soundStart : videoStart;
  const end = soundEnd - videoEnd > SPARE_SOUND_SECONDS ? soundEnd : videoEnd;
  const lastAt = Math.min(endings.get(video.index)?.lastAt ?? Infinity, videoEnd - frameSeconds);
  return {
    origin,
    duration: end - origin,
    rate,
    isIndexed,
    hasFullHeader: isMp4,
    video: { index: video.index, start: videoStart - origin, lastAt: lastAt - origin },
    audio,
  };
}

function startOf(stream: Stream): number {
  return stream.start_time ?? 0;
}

/** Whether no frame can stay on screen for long, the last one least of all. */
function isSteady({ nb_frames, duration }: Stream, rate: FrameRate): boolean {
  return (duration ?? 0) * perSecond(rate) < (nb_frames ?? 0) + 2;
}

async function describeSound(target: MediaTarget, audio: Stream): Promise<Timeline['audio']> {
  const { index, sample_rate: sampleRate, time_base: tick } = audio;
  if (sampleRate === null) return null;
  const isCoarse = (tick ?? 0) * sampleRate > 1.5;
  return { index, sampleRate, beat: isCoarse ? await readBeat(target, audio, sampleRate) : null };
}
