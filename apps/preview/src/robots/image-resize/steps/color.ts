import { blameHelper, helperOf, decodeImage, MediaError } from '@millrace/media';
import type { Matrix3x3 } from 'sharp';
import { parseColor } from '../../../picture/color.ts';
import type { Step } from '../job.ts';
import { colorMatcher } from '../match.ts';

/** Before scaling, which would blend the colour into its neighbours. */
export const clearColor: Step = (picture, { params, file }) => {
  if (!params.transparent) return picture;
  const { r, g, b } = parseColor(params.transparent);
  const hasColor = colorMatcher([r, g, b], file);
  return picture.visitRows((row) => {
    for (let at = 0; at < row.length; at += 4) if (hasColor(row, at)) row[at + 3] = 0;
  });
};

const MID_GREY = 128;
const DEGREES_PER_HUE_POINT = 1.8;

/** Settled on both sides: it needs straight alpha, and must leave padding and overlays alone. */
export const adjustColors: Step = async (picture, { params }) => {
  const { brightness, saturation, contrast, sepia = 0, negate } = params;
  const hue = Math.round((params.hue - 100) * DEGREES_PER_HUE_POINT);
  const isSame =
    brightness === 1 && saturation === 1 && contrast === 1 && !hue && !sepia && !negate;
  if (isSame) return picture;
  const settled = await picture.settle();
  const image = settled.image.modulate({ brightness, saturation, hue });
  if (sepia) image.recomb(sepiaMatrix(sepia / 100));
  if (contrast !== 1) image.linear(contrast, MID_GREY * (1 - contrast));
  if (negate) image.negate({ alpha: false });
  return settled.with(image).settle();
};

/** That of the CSS `sepia()` filter. */
function sepiaMatrix(strength: number): Matrix3x3 {
  const rest = 1 - strength;
  return [
    [0.393 * strength + rest, 0.769 * strength, 0.189 * strength],
    [0.349 * strength, 0.686 * strength + rest, 0.168 * strength],
    [0.272 * strength, 0.534 * strength, 0.131 * strength + rest],
  ];
}

const LEVELS = 256;
const TABLE = { width: LEVELS, height: LEVELS, strategy: 'stretch', zoom: true } as const;

/** The table is a gradient, read along its diagonal so that it may run across or down. */
export const applyLookupTable: Step = async (picture, job) => {
  if (!job.params.clut) return picture;
  const file = helperOf(job, 'clut');
  if (!file) throw new MediaError('"clut" is set, and no input is used as "clut"');
  const { pixels } = await decodeImage(file, TABLE, job.limits, job.signal).catch(
    blameHelper(`the lookup table ${JSON.stringify(file.name)}`),
  );
  const stride = (LEVELS + 1) * pixels.channels;
  return picture.visitRows((row) => {
    for (let at = 0; at < row.length; at++) {
      const channel = at % 4;
      if (channel < 3) row[at] = pixels.data[(row[at] ?? 0) * stride + channel] ?? 0;
    }
  });
};
