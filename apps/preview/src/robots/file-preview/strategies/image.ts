import { decodeImage } from '@millrace/media';
import { prepareFonts } from '../../../picture/fonts.ts';
import { finish } from '../finish.ts';
import type { Strategy } from '../strategy.ts';

export const image: Strategy = async ({ file, params, limits, signal }) => {
  // An SVG may hold text.
  prepareFonts();
  const { width, height, resize_strategy: strategy, zoom } = params;
  const request = { width, height, strategy, zoom };
  const { pixels, plan } = await decodeImage(file, request, limits, signal);
  return finish(pixels, plan, params, { isPadded: strategy === 'pad' });
};
