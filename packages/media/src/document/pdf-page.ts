import type { Pixels } from '../image/decode.ts';
import { MediaError } from '../media-file.ts';
import type { Rectangle, Size } from '../resize.ts';
import { runPoppler, type Pdf } from './poppler.ts';

export interface PageView {
  /** Counts from 1. */
  page: number;
  box: 'cropBox' | 'mediaBox';
  /** The size of the whole page, in pixels. */
  scaled: Size;
  /** The part of `scaled` that is drawn. Only this takes memory. */
  cut: Rectangle;
}

export interface DrawnPage {
  pixels: Pixels;
  /** Whether some text is left out, for want of a font or a character map. */
  lacksFont: boolean;
}

const PPM_HEADER = /^P6\n(\d+) (\d+)\n255\n/;
const FONT_COMPLAINT =
  /Missing language pack|Couldn't find a font|Couldn't find '.*' CMap file|Unknown character collection|No display font/;

/** Draws a part of a page on white, straight at the size that is asked for. */
export async function drawPdfPage(
  pdf: Pdf,
  { page, box, scaled, cut }: PageView,
): Promise<DrawnPage> {
  const options = [
    ...['-f', page, '-l', page, ...(box === 'cropBox' ? ['-cropbox'] : [])],
    ...[
      '-scale-to-x',
      scaled.width,
      '-scale-to-y',
      scaled.height,
      '-scale-dimension-before-rotation',
    ],
    ...['-x', cut.left, '-y', cut.top, '-W', cut.width, '-H', cut.height],
    // Otherwise every rule is a whole pixel wide, and a small table turns black.
    ...['-thinlinemode', 'shape'],
  ];
  const { output, log } = await runPoppler('pdftoppm', options, pdf);
  const [header = '', width, height] = PPM_HEADER.exec(output.toString('latin1', 0, 32)) ?? [];
  if (Number(width) !== cut.width || Number(height) !== cut.height) {
    throw new MediaError(`page ${page} of the PDF can't be drawn`);
  }
  const data = output.subarray(header.length);
  return {
    pixels: { data, width: cut.width, height: cut.height, channels: 3 },
    lacksFont: FONT_COMPLAINT.test(log),
  };
}

/**
 * How many fonts a page uses, and how many of them are CJK fonts that the file doesn't hold. With no
 * CJK font installed, Poppler draws those as boxes and doesn't complain.
 */
export async function countPdfFonts(
  pdf: Pdf,
  page: number,
): Promise<{ all: number; absentCjk: number }> {
  const { output } = await runPoppler('pdffonts', ['-f', page, '-l', page], pdf);
  const fonts = output.toString().split('\n').slice(2, -1);
  // The last columns are: embedded, subset, Unicode map and the object's id.
  const absent = fonts.filter((line) => / CID .* no +\w+ +\w+ +(\d+ +\d+|\[none\]) *$/.test(line));
  return { all: fonts.length, absentCjk: absent.length };
}
