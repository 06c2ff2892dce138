import type { Cue, CuePart, Size } from '@millrace/media';
import type { Params } from './params.ts';

/** Sizes are in units of which the picture is this many high, whatever its pixels. */
const HEIGHT = 288;
const MARGIN = 10;
const [OUTLINED, BOXED] = [1, 3];
/** Lets libass find the direction of each line, for Arabic and Hebrew. */
const ANY_ENCODING = -1;

/** As on a numeric keypad. */
const ALIGNMENTS: Readonly<Record<Params['position'], number>> = {
  'bottom-left': 1,
  bottom: 2,
  'bottom-right': 3,
  left: 4,
  center: 5,
  right: 6,
  'top-left': 7,
  top: 8,
  'top-right': 9,
};

/** A script for libass, which keeps the style and users' text out of the filter graph. */
export function writeAss(cues: readonly Cue[], params: Params, { width, height }: Size): string {
  const style = styleOf(params);
  return [
    '[Script Info]',
    'ScriptType: v4.00+',
    `PlayResX: ${Math.max(1, Math.round((HEIGHT * width) / height))}`,
    `PlayResY: ${HEIGHT}`,
    'ScaledBorderAndShadow: yes',
    'YCbCr Matrix: None',
    '[V4+ Styles]',
    `Format: ${Object.keys(style).join(', ')}`,
    `Style: ${Object.values(style).join(',')}`,
    '[Events]',
    'Format: Start, End, Style, Text',
    ...cues.map(
      ({ startMs, endMs, parts }) =>
        `Dialogue: ${timeOf(startMs)},${timeOf(endMs)},Default,${parts.map(textOf).join('')}`,
    ),
    '',
  ].join('\n');
}

function styleOf(params: Params): Record<string, string | number> {
  const { font, border_style: border, outline_width: reach } = params;
  return {
    Name: 'Default',
    Fontname: font.replace(/([ -]*(bold|italic|oblique|regular))+$/i, '').replaceAll('-', ' '),
    Fontsize: params.font_size,
    PrimaryColour: colorOf(params.font_color),
    OutlineColour: colorOf(params.border_color),
    BackColour: colorOf(params.border_color),
    Bold: Number(params.bold || /bold/i.test(font)),
    Italic: Number(params.italic || /italic|oblique/i.test(font)),
    ScaleX: 100,
    ScaleY: 100,
    BorderStyle: border === 'box' ? BOXED : OUTLINED,
    Outline: border === 'shadow' ? 0 : reach,
    Shadow: border === 'shadow' ? reach : 0,
    Alignment: ALIGNMENTS[params.position],
    MarginL: MARGIN,
    MarginR: MARGIN,
    MarginV: MARGIN,
    Encoding: ANY_ENCODING,
  };
}

/** From `#rrggbb` or `#aarrggbb`: the format has blue first. */
function colorOf(hex: string): string {
  return hex.replace(/^#(..)?(..)(..)(..)$/, '&H$1$4$3$2');
}

function textOf(part: CuePart): string {
  if (typeof part === 'string') {
    // A backslash has no escape, but means nothing before the invisible word joiner.
    return part.replaceAll('\\', '\\\u2060').replace(/[{}]/g, '\\$&').replaceAll('\n', '\\N');
  }
  // A code without a value goes back to the style.
  if (part.name === 'font') return `{\\c${part.color ? `${colorOf(part.color)}&` : ''}}`;
  return `{\\${part.name}${part.isClosing ? '' : 1}}`;
}

/** As `h:mm:ss.cc`. */
function timeOf(ms: number): string {
  return `${Math.floor(ms / 3_600_000)}:${new Date(ms).toISOString().slice(14, 22)}`;
}
