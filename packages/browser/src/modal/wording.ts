const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** In decimal units and at most three digits, as file managers write it. */
export function formatBytes(bytes: number): string {
  const rounded = Number(Math.round(bytes).toPrecision(3));
  const power = Math.min(UNITS.length - 1, Math.floor((String(rounded).length - 1) / 3));
  const value = rounded / 1000 ** power;
  return `${value.toFixed(power > 0 && value < 100 ? 1 : 0)} ${UNITS[power] ?? ''}`;
}

export function formatTimeLeft(seconds: number): string {
  if (seconds < 59) return `${Math.ceil(seconds)} s left`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min left`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
}
