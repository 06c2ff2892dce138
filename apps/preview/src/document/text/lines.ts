import { stripVTControlCharacters } from 'node:util';
import { shortened } from '@millrace/media';

const TAB_WIDTH = 4;

/** Leaves only what Pango can lay out in bounded space, with `\n` between lines. */
export function printable(text: string): string {
  return stripVTControlCharacters(text)
    .replace(/\r\n?|[\f\v\u0085\u2028\u2029]/g, '\n')
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, '')
    .replace(/(\p{M}{4})\p{M}+/gu, '$1');
}

/** The first lines from the first that isn't blank, each cut to `length` characters. */
export function firstLines(text: string, count: number, length: number): string[] {
  const start = text.lastIndexOf('\n', text.search(/\S/)) + 1;
  return text
    .slice(start)
    .split('\n', count)
    .map((line) => shortened(line.replaceAll('\t', ' '.repeat(TAB_WIDTH)), length));
}
