import { AssemblyError, type ParamsOf, type videoEncode } from '@millrace/assembly';
import { helperOf, MP4_FAMILY, planEncoding, type Encoding, type Source } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { openFile, type OpenFile } from '../../sources.ts';

export type Params = ParamsOf<typeof videoEncode>;
export type Run = RobotRun<Params>;

/** What every stage of an encode knows. */
export interface Job extends Run {
  source: OpenFile;
  encoding: Encoding;
}

/** MPEG-TS takes any other codec too, but as private data that no player reads. */
const SEGMENT_CODECS = /^(copy|libx26[45]|mpeg[12]video|aac|libmp3lame|mp2|e?ac3)$/;

export async function openJob(run: Run): Promise<Job> {
  const source = await openFile(run);
  const job = { ...run, source, encoding: encodingFor(run, source) };
  const conflict = conflictIn(job);
  if (conflict) throw new AssemblyError('VIDEO_ENCODE_VALIDATION', conflict);
  return job;
}

/** `more` is laid over the step's own `ffmpeg` options. */
export function encodingFor(run: Run, source: Source, more: Params['ffmpeg'] = {}): Encoding {
  const { preset, ffmpeg, segment, segment_duration: seconds, hint } = run.params;
  const options = {
    ...(segment && { force_key_frames: `expr:gte(t,n_forced*${seconds})` }),
    ...ffmpeg,
    ...(segment && { f: 'mpegts' }),
    ...(hint && { movflags: `${String(ffmpeg?.movflags ?? '')}+rtphint` }),
    ...more,
  };
  // A graph may make a picture or a sound that the source lacks.
  const hasGraph = Boolean(ffmpeg?.filter_complex);
  return planEncoding(
    { preset, ffmpeg: options },
    {
      hasVideo: source.video !== null || hasGraph,
      hasAudio: source.audio !== null || hasGraph,
      sourceMime: run.file.mime,
    },
  );
}

function conflictIn(job: Job): string | null {
  const { params, encoding } = job;
  const { video, audio, muxer, graph } = encoding;
  if (video?.codec === 'copy' && changesPicture(job)) {
    return 'Video that is copied can not be resized, turned, filtered or watermarked.';
  }
  if (audio?.codec === 'copy' && audio.filters.length > 0) {
    return 'Audio that is copied can not be filtered.';
  }
  if (graph && video && video.filters.length > 0) {
    return 'The ffmpeg options "vf" and "filter_complex" do not go together.';
  }
  if (params.hint && !MP4_FAMILY.has(muxer)) return '"hint" needs an MP4 or QuickTime file.';
  const misfit = [video, audio].find((stream) => stream && !SEGMENT_CODECS.test(stream.codec));
  return params.segment && misfit ? `"segment" can not hold the codec ${misfit.codec}.` : null;
}

function changesPicture(job: Job): boolean {
  const { width, height, crop, rotate, watermark_url: url } = job.params;
  const { size, filters = [] } = job.encoding.video ?? {};
  return [width, height, crop, rotate, url, size, helperOf(job, 'watermark'), ...filters].some(
    Boolean,
  );
}
