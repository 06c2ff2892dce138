import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MediaError, runFfmpeg } from '@millrace/media';
import { avSourceOf } from '../../../av-source.ts';
import { overWhite, parseColor } from '../../../picture/color.ts';
import type { Params, Strategy } from '../strategy.ts';
import { CLIP_FORMATS, type ClipFormat } from '../video/clip-formats.ts';
import { planVideo } from '../video/plan.ts';

const OUTPUT = 'clip';

export const clip: Strategy = async (run) => {
  const { params, limits } = run;
  const format = CLIP_FORMATS[params.clip_format];
  const plan = await planVideo(run, true);
  const { start, frames } = spanOf(plan.duration, params);
  const { width, height } = plan.canvas;
  // Encoders hold every frame of an animation.
  if (frames * width * height > limits.maxImagePixels) {
    throw new MediaError(
      `${frames} frames of ${width}x${height} pixels are over the limit of ${limits.maxImagePixels} (MILLRACE_MAX_IMAGE_PIXELS)`,
    );
  }
  const filters = [
    // `pass` keeps the last frame, which in a very short video is the only one.
    `fps=${params.clip_framerate}:eof_action=pass`,
    `trim=end_frame=${frames}`,
    'setpts=PTS-STARTPTS',
    ...plan.filters,
    `pad=${width}:${height}:${plan.offset.left}:${plan.offset.top}:${groundOf(params, format)}`,
    ...format.filters,
  ];
  const args = [
    ...['-filter_complex', `[0:V:0]${filters.join(',')}`, '-an', '-map_metadata', '-1'],
    ...['-abort_on', 'empty_output', ...format.args(params.clip_loop), OUTPUT],
  ];
  const source = await avSourceOf(run, start > 0 ? ['-ss', start.toFixed(3)] : []);
  const cwd = await run.scratch();
  await runFfmpeg({ ...source, args, cwd });
  const written = await readFile(join(cwd, OUTPUT));
  const content = format.amend?.(written, params.clip_loop) ?? written;
  return { content, mime: format.mime, extension: format.extension, width, height };
};

/** Where the offset leaves too little to move, the clip is the end of the video. */
function spanOf(total: number, params: Params): { start: number; frames: number } {
  const { clip_offset: offset, clip_duration: wanted, clip_framerate: rate } = params;
  const fits = total - offset >= Math.min(wanted, 2 / rate);
  const start = fits ? offset : Math.max(0, total - wanted);
  const seconds = total > 0 ? Math.min(wanted, total - start) : wanted;
  return { start, frames: Math.max(1, Math.round(seconds * rate)) };
}

function groundOf({ background }: Params, { hasAlpha }: ClipFormat): string {
  const color = parseColor(background);
  const { r, g, b, alpha } = hasAlpha ? color : overWhite(color);
  return `0x${Buffer.from([r, g, b, Math.round(alpha * 255)]).toString('hex')}`;
}
