/** Ratios, rates and seconds are reported to three decimals. */
export function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}

export function aspectRatio({ width, height }: { width: number; height: number }): number {
  return rounded(width / height);
}
