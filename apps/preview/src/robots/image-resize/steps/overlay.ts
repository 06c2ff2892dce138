import { clip, fromPixels, toPixels, type Size } from '@millrace/media';
import type { OverlayOptions } from 'sharp';
import type { Step } from '../job.ts';
import { drawCaption } from '../overlays/caption.ts';
import type { Layer } from '../overlays/layer.ts';
import { watermarkLayer } from '../overlays/watermark.ts';

/** The watermark, and then each piece of text over it. */
export const overlay: Step = async (picture, job) => {
  const { size } = picture;
  const overlays = await overlaysOf(await watermarkLayer(size, job), size);
  for (const caption of [job.params.text ?? []].flat()) {
    job.signal.throwIfAborted();
    overlays.push(...(await overlaysOf(await drawCaption(caption, size, job.limits), size)));
  }
  if (overlays.length === 0) return picture;
  return (await picture.inColor()).onEachFrame((frame) => frame.composite(overlays));
};

/** The part that shows, if any: sharp refuses an overlay that is larger than the picture. */
async function overlaysOf(layer: Layer | null, canvas: Size): Promise<OverlayOptions[]> {
  const shown = layer && clip(layer, canvas);
  if (!shown) return [];
  const { left, top } = shown;
  const part = { ...shown, left: left - layer.left, top: top - layer.top };
  const { data, ...raw } = await toPixels((await fromPixels(layer)).extract(part));
  return [{ input: data, raw, left, top, limitInputPixels: false }];
}
