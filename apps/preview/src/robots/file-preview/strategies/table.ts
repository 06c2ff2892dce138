import type { Category, Strategy, StrategyName } from '../strategy.ts';
import { icon } from './icon.ts';
import { image } from './image.ts';
import { page } from './page.ts';
import { render } from './render.ts';

/** A name that the schema knows and this table lacks is skipped. */
export const STRATEGIES: Partial<Record<StrategyName, Strategy>> = {
  icon,
  image,
  page,
  render,
};

export const DEFAULT_ORDER: Record<Category, readonly StrategyName[]> = {
  audio: ['artwork', 'waveform', 'icon'],
  video: ['artwork', 'frame', 'icon'],
  image: ['image', 'icon'],
  document: ['page', 'icon'],
  webpage: ['render', 'icon'],
  archive: ['icon'],
  unknown: ['icon'],
};
