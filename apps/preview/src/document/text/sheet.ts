import {
  checkPixels,
  type MediaLimits,
  type Pixels,
  type ResizePlan,
  type Size,
} from '@millrace/media';
import type { OverlayOptions } from 'sharp';
import { loadTextRenderer } from './renderer.ts';

/** A page to draw. Its lengths are in points, which are pixels where it isn't scaled. */
export interface Sheet extends Size {
  /** SVG shapes that lie under the text. */
  shapes: string;
  blocks: TextBlock[];
  /** The height of a strip at the bottom in which text fades out, so that no line is sliced. */
  fade?: number;
}

export interface TextBlock {
  /** Pango's markup, with relative sizes only. */
  markup: string;
  left: number;
  top: number;
  /** What is wider is wrapped or cut off. */
  width: number;
  /** What is taller is cut off. */
  height: number;
  wraps: boolean;
  font: keyof typeof FAMILIES;
  fontSize: number;
  /** Absent: as the font suggests. */
  lineHeight?: number;
}

const INK = '#1f2328';
export const FAINT_INK = '#6e7781';

const FAMILIES = { prose: 'Roboto,sans-serif', code: 'DejaVu Sans Mono,Menlo,monospace,Roboto' };
/** Text is drawn within these scales. Below the first, letters would snap to whole pixels. */
const SCALE = { min: 1, max: 6 };
const PANGO_UNITS = 1024;
/** libvips cuts text to its ink. This unseen speck, on a line of its own, pins a block's corner. */
const PIN = '<span alpha="1" size="1024" line_height="1">|\n</span>';

export async function drawSheet(
  sheet: Sheet,
  { scaled, cut }: ResizePlan,
  limits: MediaLimits,
): Promise<Pixels> {
  checkPixels('the page', cut, limits);
  const sharp = await loadTextRenderer();
  const wanted = Math.max(scaled.width / sheet.width, scaled.height / sheet.height);
  const scale = Math.min(SCALE.max, Math.max(SCALE.min, wanted));
  const size = { width: Math.round(sheet.width * scale), height: Math.round(sheet.height * scale) };
  const ground = `<svg xmlns="http://www.w3.org/2000/svg" width="${size.width}" height="${size.height}" viewBox="0 0 ${sheet.width} ${sheet.height}" preserveAspectRatio="none"><rect width="100%" height="100%" fill="#fff"/>${sheet.shapes}</svg>`;
  const layers: OverlayOptions[] = [];
  for (const block of sheet.blocks) layers.push(await drawBlock(block, scale));
  if (sheet.fade)
    layers.push({ input: fadeOf(size.width, Math.round(sheet.fade * scale)), gravity: 'south' });
  const drawn = await sharp(Buffer.from(ground)).composite(layers).raw().toBuffer();
  const data = await sharp(drawn, { raw: { ...size, channels: 4 } })
    .removeAlpha()
    .resize({ ...scaled, fit: 'fill' })
    .extract(cut)
    .raw()
    .toBuffer();
  return { data, width: cut.width, height: cut.height, channels: 3 };
}

function fadeOf(width: number, height: number): Buffer {
  const stops = '<stop stop-color="#fff" stop-opacity="0"/><stop stop-color="#fff" offset=".7"/>';
  return Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><linearGradient id="f" x2="0" y2="1">${stops}</linearGradient><rect width="100%" height="100%" fill="url(#f)"/></svg>`,
  );
}

async function drawBlock(block: TextBlock, scale: number): Promise<OverlayOptions> {
  const sharp = await loadTextRenderer();
  const scaled = (length: number): number => Math.floor(length * scale);
  const [width, height] = [scaled(block.width), scaled(block.height)];
  const leading = block.lineHeight ? Math.round(block.lineHeight * scale * PANGO_UNITS) : 1.1;
  const { data, info } = await sharp({
    text: {
      text: `${PIN}<span foreground="${INK}" line_height="${leading}">${block.markup}</span>`,
      font: `${FAMILIES[block.font]} ${(block.fontSize * scale).toFixed(2)}`,
      ...(block.wraps && { width, wrap: 'word-char' }),
      dpi: 72,
      rgba: true,
    },
    limitInputPixels: false,
  })
    .raw()
    .toBuffer({ resolveWithObject: true });
  const kept = { width: Math.min(info.width, width), height: Math.min(info.height, height) };
  const input = await sharp(data, { raw: info, limitInputPixels: false })
    .extract({ left: 0, top: 0, ...kept })
    .toBuffer();
  return { input, raw: { ...kept, channels: 4 }, left: scaled(block.left), top: scaled(block.top) };
}
