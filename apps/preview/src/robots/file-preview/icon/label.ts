import { loadSharp, type Pixels } from '@millrace/media';
import { prepareFonts, ROBOTO_BOLD } from '../../../picture/fonts.ts';
import { escapeMarkup } from '../../../picture/markup.ts';

const MAX_CHARACTERS = 10;
/** ASCII, and the Latin, Greek and Cyrillic letters that Roboto has. Others would show as boxes. */
const DRAWABLE = /^[!-~À-žΑ-ΡΣ-ΩЀ-ӿ]+$/;
/** Pango's sizes are in 1024ths of a point. At 72 dpi a point is a pixel. */
const PANGO_SCALE = 1024;
const TRACKING = 0.04;

export interface Lettering {
  family: string;
  color: string;
  /** In pixels. */
  fontSize: number;
  maxWidth: number;
  maxHeight: number;
}

export function labelOf(extension: string): string {
  const label = extension.toUpperCase().normalize().trim();
  if (!DRAWABLE.test(label)) return 'FILE';
  return label.length > MAX_CHARACTERS ? `${label.slice(0, MAX_CHARACTERS - 1)}…` : label;
}

/** The label on a clear ground, cut to its ink, and shrunk if it would overflow its place. */
export async function drawLabel(label: string, lettering: Lettering): Promise<Pixels> {
  prepareFonts();
  const sharp = await loadSharp();
  const { family, color, fontSize, maxWidth, maxHeight } = lettering;
  const attributes = [
    `font_family="${escapeMarkup(family)},Roboto"`,
    'weight="bold"',
    `size="${Math.round(fontSize * PANGO_SCALE)}"`,
    `letter_spacing="${Math.round(fontSize * TRACKING * PANGO_SCALE)}"`,
    `foreground="#${color.replace('#', '')}"`,
  ];
  const text = `<span ${attributes.join(' ')}>${escapeMarkup(label)}</span>`;
  const { data, info } = await sharp({
    text: { text, font: 'Roboto', fontfile: ROBOTO_BOLD, dpi: 72, rgba: true },
  })
    .resize(maxWidth, maxHeight, { fit: 'inside', withoutEnlargement: true })
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: info.channels };
}
