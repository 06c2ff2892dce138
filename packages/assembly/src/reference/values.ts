import { anyOf, code } from './markdown.ts';

/** The part of JSON Schema that parameters come to. */
export interface Schema {
  type?: string | string[];
  title?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  items?: Schema;
  maxItems?: number;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  anyOf?: Schema[];
}

/** By title, where the manual explains a kind of value, as seen from a robot's page. */
const EXPLAINED_AT: Readonly<Partial<Record<string, string>>> = {
  'a colour': '../instructions.md#colours',
  'a hex colour': '../instructions.md#colours',
  'a video preset': '../presets.md#video-presets',
  'an audio preset': '../presets.md#audio-presets',
  'an object of options': '../presets.md#ffmpeg-options',
  'a list of conditions, or JavaScript': '../conditions.md',
  'the name of template credentials': '../access.md#template-credentials',
};

/** What a parameter may be, in words. */
export function valuesOf(schema: Schema): string {
  const { title, type } = schema;
  if (title) return titled(title);
  if (schema.const !== undefined) return code(schema.const);
  if (schema.enum) return anyOf(schema.enum.map(code));
  if (schema.anyOf) return either(schema.anyOf);
  if (Array.isArray(type)) return either(type.map((one) => ({ type: one })));
  switch (type) {
    case 'integer':
    case 'number':
      return type + boundsOf(schema);
    case 'string':
      return 'text';
    case 'array':
      return manyOf(schema);
    default:
      return type ?? 'anything';
  }
}

/** A title is worded for an error message: it has an article, and its examples stand in quotes. */
function titled(title: string): string {
  const words = title.replace(/^(an?|the) /, '').replace(/"([^"]+)"/g, '`$1`');
  const link = EXPLAINED_AT[title];
  return link ? `[${words}](${link})` : words;
}

function either(options: readonly Schema[]): string {
  const real = options.filter(({ type }) => type !== 'null');
  const [one = {}, many] = real;
  if (real.length === 2 && many?.items && valuesOf(many.items) === valuesOf(one)) {
    return `${valuesOf(one)}, or a ${listOf(many)}`;
  }
  return real.map(valuesOf).join(', or ');
}

function listOf({ maxItems }: Schema): string {
  return maxItems === undefined ? 'list' : `list of up to ${figure(maxItems)}`;
}

function manyOf(list: Schema): string {
  const one = valuesOf(list.items ?? {});
  const many = one.replace(/^(boolean|integer|number|object|text)\b/, '$&s');
  if (many === one) return `${listOf(list)}, each ${one}`;
  return `${listOf(list)}${list.maxItems === undefined ? ' of' : ''} ${many}`;
}

function boundsOf({ minimum = -Infinity, maximum = Infinity }: Schema): string {
  // zod gives every integer the bounds of the safe ones.
  const isBound = (limit: number): boolean => Math.abs(limit) < Number.MAX_SAFE_INTEGER;
  const from = isBound(minimum) ? ` from ${figure(minimum)}` : '';
  return isBound(maximum) ? `${from}${from ? '' : ' up'} to ${figure(maximum)}` : from;
}

function figure(number: number): string {
  return Math.abs(number) < 10_000 ? String(number) : number.toLocaleString('en-GB');
}
