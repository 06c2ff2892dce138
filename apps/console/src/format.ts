const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

export function formatNumber(value: number): string {
  return value.toLocaleString('en');
}

export function count(value: number, noun: string): string {
  return `${formatNumber(value)} ${value === 1 ? noun : `${noun}s`}`;
}

export function formatBytes(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log10(rounded || 1) / 3));
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${BYTE_UNITS[power] ?? ''}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export function formatAge(time: number, now: number): string {
  const minutes = Math.floor((now - time) / 60_000);
  if (minutes < 1) return 'just now';
  if (minutes < 60) return `${minutes} min ago`;
  if (minutes < 24 * 60) return `${Math.floor(minutes / 60)} h ago`;
  return new Date(time).toLocaleDateString('en', { dateStyle: 'medium' });
}

/** With each array of plain values on one line, as people write conditions and `use`. */
export function formatInstructions(value: unknown): string {
  // A line break in the JSON of a string is escaped, so each one here is the layout's.
  return JSON.stringify(value, null, 2).replace(
    /\[\n((?: +[^\s[{].*\n)+?) *]/g,
    (_, items: string) => `[${items.trim().replace(/\n +/g, ' ')}]`,
  );
}
