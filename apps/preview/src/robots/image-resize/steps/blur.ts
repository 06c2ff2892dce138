import { clip, toPixels, type Rectangle, type Size } from '@millrace/media';
import type { BlurOptions, OverlayOptions, Sharp } from 'sharp';
import type { Params, Step } from '../job.ts';

/** The least that sharp takes. */
const MIN_SIGMA = 0.3;
const REGION_SIGMA = 20;

export const blur: Step = async (picture, { params }) => {
  const sigma = sigmaOf(params) ?? 0;
  if (sigma < MIN_SIGMA || params.blur_regions?.length) return picture;
  return (await picture.onEachFrame((frame) => frame.blur(gaussian(sigma)))).settle();
};

export const blurRegions: Step = async (picture, { params, drawingScale }) => {
  if (!params.blur_regions?.length) return picture;
  const sigma = Math.max(MIN_SIGMA, sigmaOf(params) ?? REGION_SIGMA);
  const drawn = (pixels: number): number => Math.round(pixels * drawingScale);
  let result = await picture.settle();
  // One after the other, so that a region blurs what an earlier one has left under it.
  for (const { x, y, width, height } of params.blur_regions) {
    const box = { left: drawn(x), top: drawn(y), width: drawn(width), height: drawn(height) };
    const shown = clip(box, picture.size);
    if (!shown) continue;
    const patched = await result.onEachFrame(async (frame) =>
      frame.composite(await blurredEllipse(frame.clone(), box, shown, sigma)),
    );
    result = await patched.settle();
  }
  return result;
};

/** Cuts the ellipse out before filling it: a blur that is merely laid over clear parts hides nothing. */
async function blurredEllipse(
  frame: Sharp,
  box: Size,
  shown: Rectangle,
  sigma: number,
): Promise<OverlayOptions[]> {
  const [rx, ry] = [box.width / 2, box.height / 2];
  const mask = Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${shown.width}" height="${shown.height}">` +
      `<ellipse cx="${rx}" cy="${ry}" rx="${rx}" ry="${ry}"/></svg>`,
  );
  const patch = frame.extract(shown).blur(gaussian(sigma));
  const { data, ...raw } = await toPixels(patch.composite([{ input: mask, blend: 'dest-in' }]));
  const { left, top } = shown;
  return [
    { input: mask, left, top, blend: 'dest-out' },
    { input: data, raw, left, top, blend: 'add' },
  ];
}

function sigmaOf({ blur: written }: Params): number | undefined {
  return written === undefined ? undefined : Number(written.split('x')[1]);
}

/** sharp's default cuts the bell off at a fifth of its height, which leaves boxy edges. */
function gaussian(sigma: number): BlurOptions {
  return { sigma, minAmplitude: 0.05 };
}
