import {
  finishingFilters,
  formatRate,
  outputRateOf,
  perSecond,
  type AvInput,
  type FrameRate,
  type VideoEncoding,
  type VideoTrack,
} from '@millrace/media';
import type { Outputs } from '@millrace/worker';
import { audioFilterArgs, frameFormatArgs, mapArgs } from '../../ffmpeg/args.ts';
import { encodingFor, type Job } from './job.ts';
import { leadOf, preparePicture } from './picture.ts';
import { wire } from './wiring.ts';
import { writeResult } from './write.ts';

/** Building the graph anew when the frame size changes would start its clock again. */
const KEEP_GRAPH = ['-reinit_filter:v', '0'];

/** The whole encode in one run of ffmpeg. */
export async function encodePlainly(whole: Job): Promise<Outputs> {
  const { job, skipped } = withSeek(whole);
  const { source, encoding } = job;
  const { video, audio } = encoding;
  const { outlets, graph, maps } = wire(encoding, source);
  const chain =
    video && source.video && outlets.length > 0
      ? await videoChain(job, source.video, video, skipped)
      : null;
  const split = `split=${outlets.length}${outlets.map((label) => `[${label}]`).join('')}`;
  const graphs = [
    ...(chain ? [`[0:V:0]${chain.filters.join(',')},${split}`] : []),
    ...(graph ? [graph] : []),
  ];
  const options = [
    ...(chain ? KEEP_GRAPH : []),
    ...(skipped > 0 ? ['-ss', skipped.toFixed(6)] : []),
  ];
  const args = [
    ...(graphs.length > 0 ? ['-filter_complex', graphs.join(';')] : []),
    ...mapArgs(maps),
    ...(hasOwnVideoFilters(job) ? frameFormatArgs(video) : []),
    ...audioFilterArgs(audio),
  ];
  return writeResult(job, encoding, {
    inputs: [{ ...source.input, options }, ...(chain?.inputs ?? [])],
    args,
    seconds: source.duration - skipped,
  });
}

function hasOwnVideoFilters({ encoding }: Job): boolean {
  return encoding.graph !== null || (encoding.video?.filters.length ?? 0) > 0;
}

/**
 * `ss` decodes and drops all that comes before it, which a seek spares. But the user's filters go by
 * the source's clock, and a copy would start at the keyframe before.
 */
function withSeek(job: Job): { job: Job; skipped: number } {
  const { span, video, audio, graph } = job.encoding;
  const isPlain = [video, audio].every(
    (stream) => !stream || (stream.codec !== 'copy' && stream.filters.length === 0),
  );
  const isIndexed = /^(mov|matroska)/.test(job.source.container);
  if (span.start === 0 || !isPlain || graph || !isIndexed) return { job, skipped: 0 };
  const rest = { ss: null, to: null, t: span.duration?.toFixed(6) ?? null };
  return { job: { ...job, encoding: encodingFor(job, job.source, rest) }, skipped: span.start };
}

async function videoChain(
  job: Job,
  track: VideoTrack,
  target: VideoEncoding,
  skipped: number,
): Promise<{ inputs: AvInput[]; filters: string[] }> {
  const { inputs, filters } = await preparePicture(job, track, target, skipped);
  // The user's filters may need every frame, as for slow motion, so their rate comes after them.
  const rate = hasOwnVideoFilters(job) ? track.frameRate : outputRateOf(target, track.frameRate);
  const { options, graph } = job.encoding;
  const keepsTiming = (options.has('vsync') || options.has('fps_mode')) && !target.frameRate;
  return {
    inputs,
    filters: [
      ...(keepsTiming ? [] : steadyClock(job, track, rate, skipped)),
      // Costs nothing until the frame size changes, and then undoes that.
      'scale=iw:ih',
      ...filters,
      ...(graph ? [] : finishingFilters(target)),
    ],
  };
}

function steadyClock(job: Job, track: VideoTrack, rate: FrameRate, skipped: number): string[] {
  const shift = track.start - job.source.start - leadOf(job, track, rate);
  const origin = job.encoding.audio ? `round(${shift.toFixed(6)}/TB)` : 'STARTPTS';
  // Rounding would leave nothing of a video that is shorter than half a frame.
  const ending = track.duration * perSecond(rate) < 1 ? 'pass' : 'round';
  return [
    ...(skipped > 0 ? [] : [`setpts=PTS-${origin}`]),
    `fps=${formatRate(rate)}:start_time=0:eof_action=${ending}`,
  ];
}
