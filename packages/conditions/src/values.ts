const QUANTITY = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?) *(b|[kmgtp]i?b)?$/;
const UNIT_INITIALS = 'bkmgtp';
const MAX_SHOWN_LENGTH = 200;

export function isAbsent(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

/** A number, or text that reads as one or as a size. Every unit is a power of 1024. */
export function quantityOf(value: unknown): number | undefined {
  if (typeof value !== 'string') return typeof value === 'number' ? value : undefined;
  const [, digits, unit = 'b'] = QUANTITY.exec(value.trim().toLowerCase()) ?? [];
  if (digits === undefined) return undefined;
  return Number(digits) * 1024 ** UNIT_INITIALS.indexOf(unit.charAt(0));
}

/** A list is its members joined by commas, as in JavaScript. */
export function textOf(value: unknown): string {
  if (isAbsent(value)) return '';
  if (Array.isArray(value)) return value.map(textOf).join(',');
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** A value for an explanation, cut short because one is stored for every file. */
export function show(value: unknown): string {
  if (value === undefined) return 'absent';
  const json = JSON.stringify(value);
  return json.length > MAX_SHOWN_LENGTH ? `${json.slice(0, MAX_SHOWN_LENGTH)}…` : json;
}
