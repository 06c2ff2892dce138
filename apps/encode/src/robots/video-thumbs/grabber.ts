import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import {
  MediaError,
  perSecond,
  planEncoding,
  planPicture,
  UNINDEXED,
  type VideoEncoding,
  type VideoTrack,
} from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { runEncode } from '../../ffmpeg/run-encode.ts';
import type { OpenFile } from '../../sources.ts';
import type { Span } from './moments.ts';
import type { Params } from './params.ts';

export interface Thumb {
  /** Seconds. */
  moment: number;
  path: string;
}

/**
 * How far before a moment to seek, tried in turn. Where a container has no index, a seek lands
 * between keyframes and nothing comes out until the next.
 */
const LEADS_IN_SECONDS = [0, 10, 120];
/** Each of their frames is drawn over those before. */
const UNSEEKABLE = new Set(['gif', 'apng']);

/** Takes the frames that are on screen at given moments, as image files. */
export class Grabber {
  readonly span: Span;
  /** Why a frame that was asked for is missing. */
  failure = new MediaError('no frame can be decoded');
  private readonly encoding: VideoEncoding;
  private readonly pictureFilters: string[];

  constructor(
    private readonly run: RobotRun<Params>,
    private readonly source: OpenFile,
    private readonly video: VideoTrack,
  ) {
    const { params, limits } = run;
    const start = video.start - source.start;
    this.span = { start, end: start + video.duration };
    this.encoding = imageEncoding(params);
    const isClear = video.hasAlpha || /^#.{6}(?!ff)../.test(params.background);
    const pixelFormat = params.format === 'png' && isClear ? 'rgba' : 'rgb24';
    const target = { pixelFormat, size: this.encoding.size };
    this.pictureFilters = planPicture(video, params, target, limits).filters;
  }

  /** Leaves out the frames that a damaged file lacks. */
  async grab(moments: readonly number[]): Promise<Thumb[]> {
    const { container } = this.source;
    const leads = UNSEEKABLE.has(container)
      ? [Infinity]
      : LEADS_IN_SECONDS.slice(UNINDEXED.has(container) ? 1 : 0);
    const [first = 0] = moments;
    let frames: Thumb[] = [];
    for (const lead of leads) {
      const from = this.tickOf(first) / 1000 - lead;
      frames = await this.decode(moments, from).catch((error: unknown) => {
        if (!(error instanceof MediaError)) throw error;
        this.failure = error;
        return [];
      });
      if (frames[0]?.moment === first || from <= 0) break;
    }
    return frames;
  }

  private async decode(moments: readonly number[], from: number): Promise<Thumb[]> {
    const { input, start } = this.source;
    const { input_codec: decoder } = this.run.params;
    const ticks = [...new Set(moments.map((moment) => this.tickOf(moment)))];
    const seek = ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', (start + from).toFixed(3)];
    const options = [...(from > 0 ? seek : []), ...(decoder ? ['-c:v', decoder] : [])];
    const filters = [
      `setpts=PTS-(${start})/TB`,
      // A frame for each millisecond, all references, so that one which stays on screen is found.
      'fps=1000',
      `select='${ticks.map((tick) => `eq(pts,${tick})`).join('+')}'`,
      ...this.pictureFilters,
      ...this.encoding.filters,
      ...(this.encoding.codec === 'mjpeg' ? [`format=${this.encoding.pixelFormat}`] : []),
    ];
    const args = [
      ...['-copyts', '-map', '0:V:0', '-vf', filters.join(','), ...this.encoding.args],
      ...[
        '-fps_mode',
        'passthrough',
        '-enc_time_base',
        '1:1000',
        '-frames:v',
        String(ticks.length),
      ],
      ...['-f', 'image2', '-frame_pts', '1', '%d'],
    ];
    const folder = await runEncode(this.run, { inputs: [{ ...input, options }], args, seconds: 0 });
    const written = new Set(await readdir(folder));
    return moments.flatMap((moment) => {
      const name = String(this.tickOf(moment));
      return written.has(name) ? [{ moment, path: join(folder, name) }] : [];
    });
  }

  /** In milliseconds. The very end is taken from the last frame, which may have no duration. */
  private tickOf(moment: number): number {
    const last = this.span.end - 1 / perSecond(this.video.frameRate);
    return Math.round(1000 * Math.max(this.span.start, Math.min(moment, last)));
  }
}

function imageEncoding({ format, ffmpeg }: Params): VideoEncoding {
  const codec = format === 'png' ? 'png' : 'mjpeg';
  const { video } = planEncoding({ ffmpeg: { 'q:v': '2', ...ffmpeg, 'c:v': codec, f: 'mjpeg' } });
  return video as VideoEncoding;
}
