import { shortened } from '@millrace/media';
import { escapeMarkup } from '../../picture/markup.ts';
import { delimiterOf, parseRows } from './csv.ts';
import type { Sheet, TextBlock } from './sheet.ts';

const PAGE = { width: 600, height: 400 };
const ROWS = 11;
const ROW_HEIGHT = PAGE.height / ROWS;
const FONT_SIZE = 19;
const PADDING = 9;
/** A column is as wide as its longest value, within these counts of letters. */
const LETTERS = { min: 4, max: 20 };
const LETTER_WIDTH = 0.56 * FONT_SIZE;

/** A spreadsheet's grid, with the first row as its heading. */
export function tableSheet(text: string): Sheet {
  const rows = parseRows(text, delimiterOf(text), ROWS);
  const count = Math.min(Math.max(...rows.map((row) => row.length), 1), PAGE.width / 50);
  const columns = Array.from({ length: count }, (_, index) =>
    rows.map((row) => shortened((row[index] ?? '').replace(/\s+/g, ' ').trim(), 3 * LETTERS.max)),
  );
  const widths = columns.map(widthOf);
  const stretch = Math.max(1, PAGE.width / widths.reduce((sum, width) => sum + width));

  const blocks: TextBlock[] = [];
  let grid = Array.from(
    { length: ROWS - 1 },
    (_, row) => `M0 ${(row + 1) * ROW_HEIGHT}H${PAGE.width}`,
  ).join('');
  let left = 0;
  for (const [index, cells] of columns.entries()) {
    const width = Math.min((widths[index] ?? 0) * stretch, PAGE.width - left);
    if (width <= 3 * PADDING) break;
    if (left > 0) grid += `M${left} 0V${PAGE.height}`;
    blocks.push(blockOf(cells, left, width));
    left += width;
  }
  const heading = `<rect width="100%" height="${ROW_HEIGHT}" fill="#d7efdf"/>`;
  return {
    ...PAGE,
    shapes: `${heading}<path d="${grid}" stroke="#ccd3da" stroke-width="1.5"/>`,
    blocks,
  };
}

function widthOf(cells: readonly string[]): number {
  // An ideograph takes the room of two letters.
  const lengths = cells.map((cell) => cell.replace(/[\u2e80-\ud7a3]/g, '..').length);
  return Math.min(LETTERS.max, Math.max(LETTERS.min, ...lengths)) * LETTER_WIDTH + 2.5 * PADDING;
}

function blockOf(
  [heading = '', ...values]: readonly string[],
  left: number,
  width: number,
): TextBlock {
  return {
    markup: [`<b>${escapeMarkup(heading)}</b>`, ...values.map(escapeMarkup)].join('\n'),
    left: left + PADDING,
    top: 0,
    height: PAGE.height,
    width: width - 1.5 * PADDING,
    wraps: false,
    font: 'prose',
    fontSize: FONT_SIZE,
    lineHeight: ROW_HEIGHT,
  };
}
