import { isSameSize } from '@millrace/media';
import { FORMATS } from '../../../picture/encode.ts';
import { marginsOf } from '../../../picture/pad.ts';
import type { Job, Step } from '../job.ts';

const KEEPING_ALPHA = /^(Activate|On|Set|Background|Transparent|Extract)$/;
const DROPPING_ALPHA = /^(Deactivate|Off|Opaque)$/;

/** Lays the picture on the background: behind its clear parts, and around it as padding. */
export const fillBackground: Step = async (picture, job) => {
  const { placement, size } = picture;
  const isPadded = placement !== undefined && !isSameSize(placement.canvas, size);
  const flattens = mayBeClear(job) && isFlattened(job);
  if (!isPadded && !flattens) return picture;
  const { background } = job.output;
  const colored = await picture.inColor();
  const image = flattens ? colored.image.flatten({ background }) : colored.image;
  if (!isPadded) return colored.with(image);
  return colored.with(
    image.extend({ ...marginsOf(size, placement), background }),
    placement.canvas,
  );
};

export const reduceChannels: Step = async (picture, job) => {
  const { params, warn } = job;
  const { alpha = '', type = '' } = params;
  if (alpha === 'Copy' || alpha === 'Shape') warn(`Millrace does not support "alpha": "${alpha}".`);
  if (alpha === 'Extract') return picture.with(picture.image.ensureAlpha().extractChannel('alpha'));

  const isBilevel = params.monochrome || type === 'Bilevel';
  // Within one pipeline the threshold would come before text and watermarks.
  const result = isBilevel ? await picture.settle() : picture;
  if (isBilevel) result.image.threshold(128, { greyscale: true });
  // Overlays and some steps add an alpha channel, though all of it is opaque.
  const isOpaque = job.output.background.alpha === 1 && (!mayBeClear(job) || isFlattened(job));
  if (isOpaque || DROPPING_ALPHA.test(alpha)) result.image.removeAlpha();
  if (KEEPING_ALPHA.test(alpha) || type.endsWith('Alpha')) result.image.ensureAlpha();
  return result;
};

function mayBeClear({ source, params }: Job): boolean {
  return source.details.hasAlpha || params.transparent !== undefined;
}

function isFlattened({ params, source, output }: Job): boolean {
  const { alpha = '', type = '' } = params;
  if (alpha === 'Extract' || DROPPING_ALPHA.test(alpha)) return false;
  if (alpha === 'Remove' || !FORMATS[output.format].hasAlpha) return true;
  const isAnimation = source.frames > 1 || (source.details.format === 'gif' && !params.frame);
  const wantsAlpha =
    params.transparent !== undefined || KEEPING_ALPHA.test(alpha) || type.endsWith('Alpha');
  return params.flatten && output.background.alpha === 1 && !isAnimation && !wantsAlpha;
}
