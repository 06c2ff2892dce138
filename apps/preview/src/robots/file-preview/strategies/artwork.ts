import { messageOf } from '@millrace/assembly';
import {
  decodeImage,
  embeddedImage,
  loadSharp,
  MediaError,
  type Pixels,
  type ResizePlan,
} from '@millrace/media';
import { svgColor } from '../../../picture/svg-color.ts';
import { finish } from '../finish.ts';
import type { Params, Strategy } from '../strategy.ts';

const NO_ARTWORK = 'the file has no artwork';

export const artwork: Strategy = async ({ file, params, limits, signal, scratch }) => {
  if (file.meta.has_artwork === false) throw new MediaError(NO_ARTWORK);
  const cover = await embeddedImage(await readCover(await file.localPath()), scratch);
  const { width, height, resize_strategy: strategy, zoom } = params;
  const request = { width, height, strategy, zoom };
  const { pixels, plan } = await decodeImage(cover, request, limits, signal);
  const isPadded = strategy === 'pad';
  if (!isPadded || !(params.artwork_center_color ?? params.artwork_outer_color)) {
    return finish(pixels, plan, params, { isPadded });
  }
  const whole = { canvas: plan.canvas, offset: { left: 0, top: 0 } };
  return finish(await onGradient(pixels, plan, params), whole, params, { isPadded });
};

/** Reads tags in this process, which costs a small part of starting ffmpeg. */
async function readCover(path: string): Promise<Buffer> {
  const { parseFile } = await import('music-metadata');
  const { common } = await parseFile(path, { duration: false }).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).syscall) throw error;
    throw new MediaError(`the tags can't be read (${messageOf(error).replaceAll(path, 'input')})`);
  });
  const pictures = common.picture ?? [];
  const cover = pictures.find(({ type }) => type === 'Cover (front)') ?? pictures[0];
  if (!cover) throw new MediaError(NO_ARTWORK);
  return Buffer.from(cover.data);
}

async function onGradient(
  { data: input, ...raw }: Pixels,
  { canvas, offset }: ResizePlan,
  params: Params,
): Promise<Pixels> {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${canvas.width}" height="${canvas.height}">
    <radialGradient id="paint" r="${Math.SQRT1_2}">
      <stop stop-color="${svgColor(params.artwork_center_color ?? params.background)}"/>
      <stop offset="1" stop-color="${svgColor(params.artwork_outer_color ?? params.background)}"/>
    </radialGradient>
    <rect width="100%" height="100%" fill="url(#paint)"/>
  </svg>`;
  const sharp = await loadSharp();
  const data = await sharp(Buffer.from(svg), { limitInputPixels: false })
    .composite([{ input, raw, ...offset, limitInputPixels: false }])
    .raw()
    .toBuffer();
  return { data, ...canvas, channels: 4 };
}
