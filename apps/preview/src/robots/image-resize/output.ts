import { parseColor, overWhite, type Color } from '../../picture/color.ts';
import { FORMATS, type Format } from '../../picture/encode.ts';
import type { Params, Run } from './job.ts';

/** The kind of file to write, as the parameters and the source's type decide it. */
export interface Output {
  format: Format;
  extension: string;
  /** Whether every frame of an animation is kept. */
  isAnimated: boolean;
  space: 'srgb' | 'b-w' | 'cmyk';
  /** Opaque if the format has no alpha. */
  background: Color;
}

const FORMAT_BY_EXTENSION = new Map<string, Format>([
  ['jpeg', 'jpg'],
  ['tif', 'tiff'],
]);

export function outputOf({ params, file, warn }: Run): Output {
  const asked = params.format && formatNamed(params.format);
  const format = asked ?? formatLike(file.mime);
  const background = parseColor(params.background);
  const isOpaque = !FORMATS[format].hasAlpha || params.alpha === 'Remove';
  return {
    format,
    extension: params.format ?? (formatNamed(file.ext) === format ? file.ext : format),
    isAnimated: params.frame === undefined && (format === 'gif' || format === 'webp'),
    space: spaceOf(params, format, warn),
    background: isOpaque ? overWhite(background) : background,
  };
}

function formatNamed(extension: string): Format {
  return FORMAT_BY_EXTENSION.get(extension) ?? (extension as Format);
}

/** Of the formats that can't be written, photographs become JPEG and the rest PNG. */
function formatLike(mime: string | null): Format {
  const same = (Object.keys(FORMATS) as Format[]).find((name) => FORMATS[name].mime === mime);
  return same ?? (mime === 'image/heic' || mime === 'image/heif' ? 'jpg' : 'png');
}

function spaceOf(params: Params, format: Format, warn: Run['warn']): Output['space'] {
  const { colorspace = 'sRGB', type = '', monochrome } = params;
  if (monochrome || colorspace === 'Gray' || /^(Bilevel|Grayscale)/.test(type)) return 'b-w';
  if (colorspace === 'CMYK' || type.startsWith('ColorSeparation')) {
    if (format === 'jpg' || format === 'tiff') return 'cmyk';
    warn(`The format ${format} can't hold CMYK, so the result is in sRGB.`);
  } else if (colorspace !== 'sRGB' && colorspace !== 'RGB') {
    warn(`Millrace does not write the colorspace "${colorspace}", so the result is in sRGB.`);
  }
  return 'srgb';
}
