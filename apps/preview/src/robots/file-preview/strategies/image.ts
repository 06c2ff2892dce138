import { decodeImage } from '@millrace/media';
import { prepareFonts } from '../../../picture/fonts.ts';
import { finish } from '../finish.ts';
import type { Strategy } from '../strategy.ts';

export const image: Strategy = async ({ file, params, limits }) => {
  // An SVG may hold text.
  prepareFonts();
  const { width, height, resize_strategy: strategy, zoom } = params;
  const { pixels, plan } = await decodeImage(file, { width, height, strategy, zoom }, limits);
  return finish(pixels, plan, params, { isPadded: strategy === 'pad' });
};
