import type { PictureParams } from '@millrace/assembly';
import { checkPixels } from '../image/pixel-limit.ts';
import type { MediaLimits } from '../media-file.ts';
import { cropRectangle, isSameSize, place, planResize } from '../resize.ts';
import type { ResizePlan, Size } from '../resize.ts';
import type { VideoEncoding } from './encoding.ts';
import type { VideoTrack } from './source.ts';

/** In nits: the white of paper in HDR (ITU-R BT.2408), and the usual peak of its highlights. */
const HDR_WHITE = 203;
const HDR_PEAK = 1000;

const TURNS: Readonly<Record<number, string[]>> = {
  90: ['transpose=clock'],
  180: ['hflip', 'vflip'],
  270: ['transpose=cclock'],
};

/** A `VideoTrack` is one. */
export type PictureSource = Size & Pick<VideoTrack, 'hdrTransfer'> & Partial<VideoTrack>;

/** A `VideoEncoding` is one. Its size stands in for a `width` or `height` that the step lacks. */
export type PictureTarget = Pick<VideoEncoding, 'pixelFormat'> &
  Partial<Pick<VideoEncoding, 'size' | 'codec'>>;

export interface PicturePlan extends ResizePlan {
  /** From a decoded frame to the `cut`, in the target's pixel format and with square pixels. */
  cutFilters: string[];
  /** The same, and on to the padded `canvas`. None of them looks at time or at another frame. */
  filters: string[];
  pixelFormat: string;
  /** How the result's YUV derives from RGB. */
  matrix: 'bt709' | 'bt601';
}

/** What is absent from `params` has its usual default. It throws a `MediaError`. */
export function planPicture(
  source: PictureSource,
  params: Partial<PictureParams>,
  target: PictureTarget,
  limits: MediaLimits,
): PicturePlan {
  const { pixelFormat } = target;
  const { rotate = 0, background = '#00000000' } = params;
  // Turning the upright frames back works in every version of ffmpeg, and leaves no rotation tag.
  const turn = (rotate === false ? 360 - (source.rotation ?? 0) : rotate) % 360;
  const { width, height } = source;
  const turned = turn % 180 === 90 ? { width: height, height: width } : { width, height };
  const exact = geometryOf(turned, params, target.size);
  const plan = isSubsampled(pixelFormat) ? evened(exact) : exact;
  const { scaled, cut, canvas, offset } = plan;
  checkPixels('the resized video', scaled, limits);
  checkPixels('the resized video', canvas, limits);

  const color = colorOf(source, pixelFormat);
  const cutFilters = [
    ...(TURNS[turn] ?? []),
    `scale=${scaled.width}:${scaled.height}${color.scaleOptions}`,
    ...color.filters,
    `format=${pixelFormat}`,
    ...(isSameSize(cut, scaled) ? [] : [`crop=${cut.width}:${cut.height}:${cut.left}:${cut.top}`]),
    'setsar=1',
  ];
  // The default colour stands for black, which in a GIF its alpha would make a hole.
  const ground = `0x${background.replace('#', '').slice(0, target.codec === 'gif' ? 6 : 8)}`;
  const pad = `pad=${canvas.width}:${canvas.height}:${offset.left}:${offset.top}:${ground}`;
  const filters = [...cutFilters, ...(isSameSize(cut, canvas) ? [] : [pad])];
  return { ...plan, cutFilters, filters, pixelFormat, matrix: color.matrix };
}

function geometryOf(
  source: Size,
  params: Partial<PictureParams>,
  preset?: Size | null,
): ResizePlan {
  if (params.crop) {
    const cut = cropRectangle(source, params.crop);
    const canvas = { width: cut.width, height: cut.height };
    return { scaled: source, cut, canvas, offset: { left: 0, top: 0 } };
  }
  return planResize(source, {
    width: params.width ?? preset?.width ?? source.width,
    height: params.height ?? preset?.height ?? source.height,
    strategy: params.resize_strategy ?? 'pad',
    zoom: params.zoom ?? true,
  });
}

/** Subsampled chroma has one sample for two pixels, so every edge must lie on an even one. */
function evened(plan: ResizePlan): ResizePlan {
  const down = (pixels: number): number => pixels - (pixels % 2);
  const even = ({ width, height }: Size): Size => ({
    width: Math.max(2, down(width)),
    height: Math.max(2, down(height)),
  });
  const [scaled, kept, canvas] = [even(plan.scaled), even(plan.cut), even(plan.canvas)];
  const left = Math.min(down(plan.cut.left), scaled.width - kept.width);
  const top = Math.min(down(plan.cut.top), scaled.height - kept.height);
  const centred = place(kept, canvas, 'center');
  const offset = { left: down(centred.left), top: down(centred.top) };
  return { scaled, cut: { left, top, ...kept }, canvas, offset };
}

function colorOf(
  { hdrTransfer, stream }: PictureSource,
  pixelFormat: string,
): { scaleOptions: string; filters: string[]; matrix: PicturePlan['matrix'] } {
  if (isRgb(pixelFormat) || pixelFormat.startsWith('yuvj')) {
    const filters = hdrTransfer ? toneMapping(hdrTransfer, 't=iec61966-2-1', 'gbrp') : [];
    return {
      scaleOptions: ':flags=bicubic+accurate_rnd+full_chroma_int',
      filters,
      matrix: 'bt601',
    };
  }
  // A deeper format has room for HDR, which then stays.
  if (hdrTransfer && !/1[026](le|be)?$/.test(pixelFormat)) {
    const filters = toneMapping(hdrTransfer, 't=bt709:m=bt709:r=tv', 'yuv444p');
    return { scaleOptions: '', filters, matrix: 'bt709' };
  }
  // ffmpeg converts RGB by BT.601, and a player would guess otherwise from a large size.
  const tags = isRgb(stream?.pix_fmt ?? '') ? ['setparams=colorspace=smpte170m'] : [];
  return {
    scaleOptions: stream?.color_range === 'pc' ? ':out_range=tv' : '',
    filters: tags.length > 0 ? [`format=${pixelFormat}`, ...tags] : [],
    matrix: stream?.color_space === 'bt709' ? 'bt709' : 'bt601',
  };
}

export function isSubsampled(pixelFormat: string): boolean {
  return /^(yuv[aj]?4[12]|nv|p0)/.test(pixelFormat);
}

function isRgb(pixelFormat: string): boolean {
  return /rgb|bgr|gbr|pal8/.test(pixelFormat);
}

/** It follows the scaling, so it works on few pixels. */
function toneMapping(transfer: string, encoding: string, format: string): string[] {
  return [
    // zscale refuses odd sizes where chroma is subsampled.
    'format=yuv444p16le',
    `zscale=tin=${transfer}:pin=bt2020:min=bt2020nc:t=linear:p=bt709:npl=${HDR_WHITE}`,
    'format=gbrpf32le',
    `tonemap=mobius:desat=0:peak=${HDR_PEAK / HDR_WHITE}`,
    `zscale=${encoding}`,
    `format=${format}`,
  ];
}
