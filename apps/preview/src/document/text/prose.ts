import { shortened } from '@millrace/media';
import { escapeMarkup } from '../../picture/markup.ts';
import { firstLines } from './lines.ts';
import type { Sheet } from './sheet.ts';

/** The shape of A4, with type large enough that a thumbnail still shows words. */
const PAGE = { width: 420, height: 594 };
const MARGIN = 32;
/** More than fits. */
export const PAGE_CAPACITY = { lines: 30, characters: 1800 };

export function proseSheet(text: string): Sheet {
  const { lines, characters } = PAGE_CAPACITY;
  const shown = shortened(firstLines(text, lines, characters).join('\n'), characters);
  return pageOf(escapeMarkup(shown));
}

export function pageOf(markup: string): Sheet {
  const area = {
    left: MARGIN,
    top: MARGIN,
    width: PAGE.width - 2 * MARGIN,
    height: PAGE.height - MARGIN,
  };
  const block = { ...area, markup, wraps: true, font: 'prose', fontSize: 19 } as const;
  return { ...PAGE, blocks: [block], shapes: '', fade: 2.5 * MARGIN };
}
