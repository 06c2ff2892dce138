import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import {
  MediaError,
  perSecond,
  planEncoding,
  planPicture,
  UNINDEXED,
  type AvInput,
  type VideoEncoding,
  type VideoTrack,
} from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { runEncode } from '../../ffmpeg/run-encode.ts';
import type { OpenFile } from '../../sources.ts';
import type { Batch, Span } from './moments.ts';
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
  private readonly leads: readonly number[];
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
    this.leads = UNSEEKABLE.has(source.container)
      ? [Infinity]
      : LEADS_IN_SECONDS.slice(UNINDEXED.has(source.container) ? 1 : 0);
    this.encoding = imageEncoding(params);
    const isClear = video.hasAlpha || /^#.{6}(?!ff)../.test(params.background);
    const pixelFormat = params.format === 'png' && isClear ? 'rgba' : 'rgb24';
    const target = { pixelFormat, size: this.encoding.size };
    this.pictureFilters = planPicture(video, params, target, limits).filters;
  }

  /** Leaves out the frames that a damaged file lacks. */
  async grab(batches: readonly Batch[]): Promise<Thumb[]> {
    const together = batches.length > 1 ? await this.decode(batches, this.leads[0] ?? 0) : [];
    const thumbs: Thumb[] = [];
    for (const [index, batch] of batches.entries()) {
      const found = together[index];
      thumbs.push(...(found?.length === batch.length ? found : await this.grabAlone(batch)));
    }
    return thumbs;
  }

  private async grabAlone(batch: Batch): Promise<Thumb[]> {
    let found: Thumb[] = [];
    for (const lead of this.leads) {
      [found = []] = await this.decode([batch], lead);
      if (found[0]?.moment === batch[0] || this.seekOf(batch, lead) <= 0) break;
    }
    return found;
  }

  /** One run of ffmpeg, which opens the file once for each batch. If it fails, there are none. */
  private async decode(batches: readonly Batch[], lead: number): Promise<Thumb[][]> {
    const inputs = batches.map((batch) => this.inputFrom(this.seekOf(batch, lead)));
    const [first = [], ...moreOutputs] = batches.map((batch, index) => this.outputOf(batch, index));
    const command = { inputs, args: ['-copyts', ...first], moreOutputs, seconds: 0 };
    try {
      const folder = await runEncode(this.run, command);
      const written = new Set(await readdir(folder));
      return batches.map((batch, index) =>
        batch.flatMap((moment) => {
          const name = `${index}-${this.tickOf(moment)}`;
          return written.has(name) ? [{ moment, path: join(folder, name) }] : [];
        }),
      );
    } catch (error) {
      if (!(error instanceof MediaError)) throw error;
      this.failure = error;
      return [];
    }
  }

  private inputFrom(seconds: number): AvInput {
    const { input, start } = this.source;
    const { input_codec: decoder } = this.run.params;
    const seek = ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', (start + seconds).toFixed(3)];
    return {
      ...input,
      options: [...(seconds > 0 ? seek : []), ...(decoder ? ['-c:v', decoder] : [])],
    };
  }

  private outputOf(batch: Batch, index: number): string[] {
    const ticks = [...new Set(batch.map((moment) => this.tickOf(moment)))];
    const filters = [
      `setpts=PTS-(${this.source.start})/TB`,
      // A frame for each millisecond, all references, so that one which stays on screen is found.
      'fps=1000',
      `select='${ticks.map((tick) => `eq(pts,${tick})`).join('+')}'`,
      ...this.pictureFilters,
      ...this.encoding.filters,
      ...(this.encoding.codec === 'mjpeg' ? [`format=${this.encoding.pixelFormat}`] : []),
    ];
    return [
      ...['-map', `${index}:V:0`, '-vf', filters.join(','), ...this.encoding.args],
      ...['-fps_mode', 'passthrough', '-enc_time_base', '1:1000'],
      ...['-frames:v', String(ticks.length), '-f', 'image2', '-frame_pts', '1', `${index}-%d`],
    ];
  }

  private seekOf([first = 0]: Batch, lead: number): number {
    return this.tickOf(first) / 1000 - lead;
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
