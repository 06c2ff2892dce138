/** Channels run from 0 to 255 and alpha from 0 to 1, as sharp takes them. */
export interface Color {
  r: number;
  g: number;
  b: number;
  alpha: number;
}

/** Reads `rrggbb` or `rrggbbaa`, with or without a `#`. */
export function parseColor(hex: string): Color {
  const [r = 0, g = 0, b = 0, alpha = 255] = Buffer.from(hex.replace('#', ''), 'hex');
  return { r, g, b, alpha: alpha / 255 };
}

/** How a colour looks on a white page, for formats that have no alpha. */
export function overWhite({ r, g, b, alpha }: Color): Color {
  const blend = (channel: number): number => Math.round(channel * alpha + 255 * (1 - alpha));
  return { r: blend(r), g: blend(g), b: blend(b), alpha: 1 };
}

/** A colour parameter as the value of an SVG attribute, made of numbers alone. */
export function svgColor(color: string): string {
  const { r, g, b, alpha } = parseColor(color);
  return `rgba(${r},${g},${b},${alpha})`;
}

export const TRANSPARENT: Color = { r: 0, g: 0, b: 0, alpha: 0 };
