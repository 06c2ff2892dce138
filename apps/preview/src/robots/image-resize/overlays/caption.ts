import {
  checkPixels,
  fromPixels,
  loadSharp,
  place,
  toPixels,
  type MediaLimits,
  type Pixels,
  type Position,
  type Size,
} from '@millrace/media';
import type { OverlayOptions } from 'sharp';
import { parseColor, TRANSPARENT } from '../../../picture/color.ts';
import { robotoFile } from '../../../picture/fonts.ts';
import { escapeMarkup } from '../../../picture/markup.ts';
import type { Params } from '../job.ts';
import type { Layer } from './layer.ts';
import { outlineOf } from './outline.ts';

type Caption = Exclude<Params['text'], unknown[] | undefined>;

/** Characters that markup can't hold and that have no shape. Tabs and line breaks stay. */
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\uFFFE\uFFFF]/gu;
const VISIBLE = /[^\s\p{Default_Ignorable_Code_Point}]/u;
const STYLE_WORDS = /( (bold|italic|oblique|light|medium|regular|condensed))+$/i;
/** Of the font size: the room between the letters and the edge of their box. */
const BOX_PADDING = 0.2;

/** Null for text that shows nothing. */
export async function drawCaption(
  caption: Caption,
  canvas: Size,
  limits: MediaLimits,
): Promise<Layer | null> {
  // A text file ends in a line break, which would count as an empty line.
  const text = caption.text.replace(UNPRINTABLE, '').trimEnd();
  if (!VISIBLE.test(text)) return null;
  checkPixels('the text', roughSize(text, caption), limits);

  const ink = await drawInk(text, caption);
  const layers = [await paint(ink, caption.color)];
  if (caption.stroke_width > 0) {
    layers.push(
      await paint(await outlineOf(ink, caption.stroke_width), caption.stroke_color, 'add'),
    );
  }
  layers.push(
    await paint(
      { ...ink, data: Buffer.alloc(ink.data.length, 255) },
      caption.background_color,
      'dest-over',
    ),
  );
  const sharp = await loadSharp();
  const create = {
    width: ink.width,
    height: ink.height,
    channels: 4,
    background: TRANSPARENT,
  } as const;
  const level = await toPixels(sharp({ create, limitInputPixels: false }).composite(layers));
  const turned = (await fromPixels(level)).rotate(caption.rotate, { background: TRANSPARENT });
  const pixels = await toPixels(turned);

  const { left, top } = place(pixels, canvas, positionOf(caption));
  return {
    ...pixels,
    left: keptInside(left + caption.x_offset, canvas.width - pixels.width),
    top: keptInside(top + caption.y_offset, canvas.height - pixels.height),
  };
}

/** Known before anything is drawn, for the pixel limit. */
function roughSize(text: string, { size, stroke_width: stroke, rotate }: Caption): Size {
  const lines = text.split('\n');
  const width = Math.max(...lines.map((line) => line.length)) * size + 2 * stroke;
  const height = Math.ceil(lines.length * size * 1.5) + 2 * stroke;
  const diagonal = Math.ceil(Math.hypot(width, height));
  return rotate % 90 === 0 ? { width, height } : { width: diagonal, height: diagonal };
}

/** A mask of the letters, with room around them for their outline and their box. */
async function drawInk(text: string, caption: Caption): Promise<Pixels> {
  const name = caption.font.replace(/[-_]/g, ' ').replace(/(bold)(italic|oblique)/i, '$1 $2');
  const [style = ''] = STYLE_WORDS.exec(name) ?? [];
  const family = name.slice(0, name.length - style.length);
  const hasBox = parseColor(caption.background_color).alpha > 0;
  const padding = hasBox ? Math.ceil(caption.size * BOX_PADDING) : 0;
  const sharp = await loadSharp();
  const letters = sharp({
    limitInputPixels: false,
    text: {
      text: escapeMarkup(text),
      // At 72 dpi a point is a pixel.
      font: `${family},Roboto, ${style} ${caption.size}`,
      dpi: 72,
      fontfile: robotoFile({
        isBold: /bold/i.test(style),
        isItalic: /italic|oblique/i.test(style),
      }),
      align: caption.align,
    },
  });
  const margin = caption.stroke_width + padding;
  return toPixels((margin > 0 ? letters.extend(margin) : letters).toColourspace('b-w'));
}

/** One colour, shown through a mask. */
async function paint(
  mask: Pixels,
  hex: string,
  blend: OverlayOptions['blend'] = 'over',
): Promise<OverlayOptions> {
  const { r, g, b, alpha } = parseColor(hex);
  const { data: cover, ...raw } = mask;
  const sharp = await loadSharp();
  const create = {
    width: raw.width,
    height: raw.height,
    channels: 3,
    background: { r, g, b },
  } as const;
  const painted = sharp({ create, limitInputPixels: false })
    .joinChannel(cover, { raw, limitInputPixels: false })
    .linear([1, 1, 1, alpha], [0, 0, 0, 0]);
  const { data, ...layer } = await toPixels(painted);
  return { input: data, raw: layer, blend, limitInputPixels: false };
}

function positionOf({ align, valign }: Caption): Position {
  if (valign === 'center') return align;
  return align === 'center' ? valign : `${valign}-${align}`;
}

/** An offset doesn't push text off a picture that has room for it. */
function keptInside(start: number, room: number): number {
  return room < 0 ? start : Math.max(0, Math.min(room, start));
}
