import type { Kind } from '../kinds.ts';

export interface Design {
  /** The top and the bottom of the gradient. */
  colors: readonly [string, string];
  /** SVG on a grid of 48 by 48. Shapes are filled with white, and `stroke` is white too. */
  glyph: string;
}

function lines(path: string, width = 3.6): string {
  return `<path d="${path}" fill="none" stroke-width="${width}"/>`;
}

/** A shape whose corners are rounded by its own outline. */
function solid(path: string, rounding = 3): string {
  return `<path d="${path}" stroke-width="${rounding}"/>`;
}

function dot(x: number, y: number, radius: number): string {
  return `<circle cx="${x}" cy="${y}" r="${radius}"/>`;
}

function frame(x: number, y: number, width: number, height: number): string {
  return `<rect x="${x}" y="${y}" width="${width}" height="${height}" rx="4" fill="none" stroke-width="3.2"/>`;
}

export const DESIGNS: Record<Kind, Design> = {
  image: {
    colors: ['#2cc8bd', '#0d9f9f'],
    glyph: dot(35, 12, 5) + solid('M5 39 17.5 18 27 33.5 32.5 26 43 39Z'),
  },
  video: {
    colors: ['#a07bfa', '#7648e6'],
    glyph: solid('M14.5 9.5 39.5 24 14.5 38.5Z', 6),
  },
  audio: {
    colors: ['#f76fae', '#df3585'],
    glyph:
      dot(11.5, 37, 6.5) +
      dot(34.5, 32, 6.5) +
      lines('M16.2 37V12M39.2 32V7') +
      solid('M16.2 11.5 39.2 6.5V11.5L16.2 16.5Z', 3.6),
  },
  pdf: {
    colors: ['#fa6a5f', '#de3434'],
    glyph:
      solid('M7.5 8.5H20.5V21.5H7.5Z', 3.6) +
      lines('M29 8.5H40.5M29 19.5H40.5M7.5 30.5H40.5M7.5 40H30'),
  },
  text: {
    colors: ['#569ffb', '#2a6de6'],
    glyph: lines('M7.5 9H40.5M7.5 19H40.5M7.5 29H40.5M7.5 39H26'),
  },
  spreadsheet: {
    colors: ['#47c871', '#1c9c4e'],
    glyph: frame(5, 8, 38, 32) + lines('M5 18.7H43M5 29.3H43M19 8V40', 3.2),
  },
  presentation: {
    colors: ['#fd9a48', '#ee6b1a'],
    glyph:
      solid('M21.5 10.5A16 16 0 1 0 37.5 26.5H21.5Z', 2.4) +
      solid('M27.5 5.5A15 15 0 0 1 42.5 20.5H27.5Z', 2.4),
  },
  archive: {
    colors: ['#f3bd3c', '#d9940f'],
    glyph:
      solid('M6 9H42V14.5H6Z', 3.6) +
      '<path fill-rule="evenodd" d="M7 19.5H41V37a5 5 0 0 1-5 5H12a5 5 0 0 1-5-5ZM19 24a2 2 0 0 0 0 4H29a2 2 0 0 0 0-4Z"/>',
  },
  webpage: {
    colors: ['#39bdf3', '#0f8fd3'],
    glyph: lines(
      'M24 5a19 19 0 1 0 0 38 19 19 0 1 0 0-38c-11.5 10-11.5 28 0 38 11.5-10 11.5-28 0-38M6.5 17.5H41.5M6.5 30.5H41.5',
      3,
    ),
  },
  code: {
    colors: ['#66739b', '#3f4a70'],
    glyph: lines('M14 14.5 4.5 24 14 33.5M34 14.5 43.5 24 34 33.5M27.5 10 20.5 38'),
  },
  unknown: {
    colors: ['#adb6c4', '#8490a3'],
    glyph: dot(10, 24, 4.2) + dot(24, 24, 4.2) + dot(38, 24, 4.2),
  },
};
