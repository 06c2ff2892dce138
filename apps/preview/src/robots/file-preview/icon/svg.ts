import type { Size } from '@millrace/media';
import type { Params } from '../strategy.ts';
import type { Design } from './designs.ts';

export interface Style {
  /** The drawing's own grid, with the label's place if it has one. */
  grid: Size;
  /** The most of the preview's width or height that it takes up. */
  share: number;
  body: string;
  glyphTransform: string;
  /** Where the capitals start and the size of the font, on the grid. */
  label: { top: number; fontSize: number } | null;
}

const PAGE = 'M29 0H67L100 33V95a9 9 0 0 1-9 9H29a9 9 0 0 1-9-9V9a9 9 0 0 1 9-9Z';

export const STYLES: Record<Params['icon_style'], Style> = {
  'with-text': {
    grid: { width: 120, height: 136 },
    share: 0.8,
    body: `
      <path d="${PAGE}" fill="url(#paint)"/>
      <path d="M74 33 100 52V33Z" fill="url(#shade)"/>
      <path d="M67 0 100 33H76a9 9 0 0 1-9-9Z" fill="#fff" opacity=".45"/>`,
    glyphTransform: 'translate(36 43)',
    label: { top: 117, fontSize: 21 },
  },
  square: {
    grid: { width: 100, height: 100 },
    share: 0.8,
    body: '<rect width="100" height="100" rx="22" fill="url(#paint)"/>',
    glyphTransform: 'translate(21.2 21.2) scale(1.2)',
    label: null,
  },
};

/** Everything but the label, so no text of a user's ever enters the SVG. */
export function iconSvg({ colors, glyph }: Design, style: Style, { width, height }: Size): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"
    viewBox="0 0 ${style.grid.width} ${style.grid.height}">
    <linearGradient id="paint" x2="0" y2="1">
      <stop stop-color="${colors[0]}"/><stop offset="1" stop-color="${colors[1]}"/>
    </linearGradient>
    <linearGradient id="shade" x2="0" y2="1">
      <stop stop-opacity=".16"/><stop offset="1" stop-opacity="0"/>
    </linearGradient>
    ${style.body}
    <g transform="${style.glyphTransform}" fill="#fff" stroke="#fff" stroke-width="0"
      stroke-linecap="round" stroke-linejoin="round">${glyph}</g>
  </svg>`;
}
