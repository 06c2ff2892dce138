import type { Category, Strategy, StrategyName } from '../strategy.ts';
import { artwork } from './artwork.ts';
import { clip } from './clip.ts';
import { frame } from './frame.ts';
import { icon } from './icon.ts';
import { image } from './image.ts';
import { page } from './page.ts';
import { render } from './render.ts';
import { waveform } from './waveform.ts';

export const STRATEGIES: Record<StrategyName, Strategy> = {
  artwork,
  clip,
  frame,
  icon,
  image,
  page,
  render,
  waveform,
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
