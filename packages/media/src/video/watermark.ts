import type { VideoWatermarkParams } from '@millrace/assembly';
import type { AvInput } from '../av/command.ts';
import { fromPixels } from '../image/from-pixels.ts';
import { drawWatermark } from '../image/watermark-layer.ts';
import type { MediaJob } from '../media-job.ts';
import type { PicturePlan } from './picture.ts';
import { stillInputOf } from './still.ts';

export interface VideoWatermark {
  /** One more input for the command. */
  input: AvInput;
  /**
   * A link for a chain in a `filter_complex`, to follow the picture's filters, given the index of
   * `input`. The frames' timestamps must count from the start of the video, even in a piece of it.
   */
  filter: (inputIndex: number) => string;
}

/** Null if the step has no watermark. It rejects with a `MediaError`. */
export async function prepareWatermark(
  job: MediaJob,
  params: VideoWatermarkParams,
  { canvas, pixelFormat, matrix }: PicturePlan,
): Promise<VideoWatermark | null> {
  const mark = await drawWatermark(job, params, canvas);
  if (!mark) return null;
  const { left, top } = mark;
  const input = await stillInputOf(await fromPixels(mark), job);
  const isUsual = /^yuva?420p$/.test(pixelFormat);
  const converted = isUsual ? `scale=out_color_matrix=${matrix},format=yuva420p` : 'null';
  const overlay = `overlay=${left}:${top}:format=${isUsual ? 'yuv420' : 'auto'}${timing(params)}`;
  return {
    input,
    filter: (index) =>
      `null[bare${index}];[${index}:v]${converted}[mark${index}];` +
      `[bare${index}][mark${index}]${overlay},format=${pixelFormat}`,
  };
}

function timing(params: VideoWatermarkParams): string {
  const { watermark_start_time: start, watermark_duration: duration } = params;
  const conditions = [
    ...(start > 0 ? [`gte(t,${start})`] : []),
    ...(duration >= 0 ? [`lt(t,${start + duration})`] : []),
  ];
  return conditions.length > 0 ? `:enable='${conditions.join('*')}'` : '';
}
