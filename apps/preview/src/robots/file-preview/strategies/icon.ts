import { LRUCache } from 'lru-cache';
import { finish } from '../finish.ts';
import { drawIcon } from '../icon/draw.ts';
import { labelOf } from '../icon/label.ts';
import { kindOf } from '../kinds.ts';
import type { Preview, Strategy } from '../strategy.ts';

/** A batch of files of one kind needs the same picture over and over. */
const drawn = new LRUCache<string, Preview>({
  max: 500,
  maxSize: 16 * 1024 * 1024,
  sizeCalculation: ({ content }) => content.length,
});

export const icon: Strategy = async ({ file, params }) => {
  const kind = kindOf(file);
  const label = params.icon_text_content === 'extension' ? labelOf(file.ext) : null;
  const key = JSON.stringify([kind, label, params]);
  const known = drawn.get(key);
  if (known) return known;

  const { pixels, placement } = await drawIcon(kind, label, params);
  const preview = await finish(pixels, placement, params, { isPadded: true });
  drawn.set(key, preview);
  return preview;
};
