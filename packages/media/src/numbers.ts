/** Ratios, rates and seconds are reported to three decimals. */
export function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}

export function aspectRatio({ width, height }: { width: number; height: number }): number {
  return rounded(width / height);
}

/** Reads `90`, `01:30` or `00:01:30.5`. */
export function secondsOnClock(time: string): number {
  return time.split(':').reduce((total, part) => total * 60 + parseFloat(part), 0);
}
