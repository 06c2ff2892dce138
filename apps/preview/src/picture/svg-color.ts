import { parseColor } from './color.ts';

/** A colour parameter as the value of an SVG attribute, made of numbers alone. */
export function svgColor(color: string): string {
  const { r, g, b, alpha } = parseColor(color);
  return `rgba(${r},${g},${b},${alpha})`;
}
