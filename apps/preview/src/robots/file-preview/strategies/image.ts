import { decodeImage } from '@millrace/media';
import { prepareFonts } from '../../../picture/fonts.ts';
import { finish } from '../finish.ts';
import { requestOf } from '../resize.ts';
import type { Strategy } from '../strategy.ts';

export const image: Strategy = async ({ file, params, limits, signal }) => {
  // An SVG may hold text.
  prepareFonts();
  const { pixels, plan } = await decodeImage(file, requestOf(params), limits, signal);
  return finish(pixels, plan, params);
};
