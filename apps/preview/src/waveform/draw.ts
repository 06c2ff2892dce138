import { loadSharp, type Size } from '@millrace/media';
import type { Sharp } from 'sharp';
import { svgColor } from '../picture/color.ts';

export interface Bars {
  width: number;
  gap: number;
  isRounded: boolean;
}

export interface WaveformLook extends Size {
  centerColor: string;
  outerColor: string;
  background: string;
  isSmooth: boolean;
  /** Absent: one shape, with a value for each column of pixels. */
  bars?: Bars;
}

/** How many values a drawing takes. */
export function columnsOf({ width, bars }: WaveformLook): number {
  return bars ? Math.max(1, Math.floor((width + bars.gap) / (bars.width + bars.gap))) : width;
}

/** Mirrors values from 0 to 1 about the middle. Silence is a thin line. */
export async function drawWaveform(values: readonly number[], look: WaveformLook): Promise<Sharp> {
  const { width, height, bars } = look;
  // The thinnest line that is centred on whole pixels.
  const thinnest = height % 2 === 0 ? 2 : 1;
  const lengths = values.map((value) => Math.max(thinnest, value * height));
  const outer = svgColor(look.outerColor);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    <linearGradient id="paint" gradientUnits="userSpaceOnUse" x2="0" y2="${height}">
      <stop stop-color="${outer}"/>
      <stop offset=".5" stop-color="${svgColor(look.centerColor)}"/>
      <stop offset="1" stop-color="${outer}"/>
    </linearGradient>
    <rect width="100%" height="100%" fill="${svgColor(look.background)}"/>
    <g fill="url(#paint)" shape-rendering="${look.isSmooth ? 'auto' : 'crispEdges'}">
      ${bars ? barShapes(lengths, look, bars) : outline(lengths, height)}
    </g>
  </svg>`;
  const sharp = await loadSharp();
  return sharp(Buffer.from(svg), { limitInputPixels: false });
}

function outline(lengths: readonly number[], height: number): string {
  const top = lengths.map((length) => `V${((height - length) / 2).toFixed(2)}h1`);
  const bottom = lengths.map((length) => `V${((height + length) / 2).toFixed(2)}h-1`).reverse();
  return `<path d="M0 ${height / 2}${top.join('')}${bottom.join('')}Z"/>`;
}

function barShapes(lengths: readonly number[], { width, height }: Size, bars: Bars): string {
  const pitch = bars.width + bars.gap;
  const margin = Math.floor((width - (lengths.length * pitch - bars.gap)) / 2);
  const shapes = lengths.map((length, index) => {
    const radius = bars.isRounded ? Math.min(bars.width, length) / 2 : 0;
    const place = `x="${margin + index * pitch}" y="${(height - length) / 2}"`;
    return `<rect ${place} width="${bars.width}" height="${length}" rx="${radius}"/>`;
  });
  return shapes.join('');
}
