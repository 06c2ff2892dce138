import colorNames from 'color-name';
import { decodeHTMLStrict } from 'entities/decode';

export interface CueTag {
  name: 'b' | 'i' | 'u' | 'font';
  isClosing: boolean;
  /** Of an opening `font`, as `#rrggbb`. */
  color?: string;
}

/** Plain text, in which no character has a meaning, or the start or end of a style. */
export type CuePart = string | CueTag;

/**
 * SubRip has no escapes, so only known tags are markup there: `<sighs>` and `a < b` are text. Its
 * players also take the override codes of SubStation Alpha, such as `{\an8}`.
 */
const SRT_MARKUP = /(<\/?(?:[bius]|font|span|br)(?:[\s/][^<>]*)?>|\{\\[^{}]*\})/i;
const VTT_MARKUP = /(<(?:\/?[a-z]|\d+:)[^<>]*>)/i;

/** A reference such as `&#13;` may name one. */
const CONTROL = /[^\P{Cc}\n]/gu;
const COLORS = new Map<string, readonly number[]>(Object.entries(colorNames));

/** Markup that neither format shares with the other, such as voices and karaoke times, is dropped. */
export function parseMarkup(text: string, format: 'srt' | 'vtt'): CuePart[] {
  const pieces = text.split(format === 'srt' ? SRT_MARKUP : VTT_MARKUP);
  return pieces.flatMap((piece, index): CuePart[] => {
    if (index % 2 === 1) return readTag(piece);
    return piece ? [decodeHTMLStrict(piece).replace(CONTROL, ' ')] : [];
  });
}

function readTag(tag: string): CuePart[] {
  const [, slash, written = ''] = /^<(\/?)([a-z]+)/i.exec(tag) ?? [];
  const name = written.toLowerCase();
  if (name === 'br') return ['\n'];
  if (name !== 'b' && name !== 'i' && name !== 'u' && name !== 'font') return [];
  const color = name === 'font' ? colorOf(tag) : undefined;
  return [{ name, isClosing: slash === '/', ...(color && { color }) }];
}

function colorOf(tag: string): string | undefined {
  const [, written = ''] = /color\s*=\s*["'“”]?#?(\w+)/.exec(tag.toLowerCase()) ?? [];
  const named = COLORS.get(written);
  if (named) return `#${Buffer.from(named).toString('hex')}`;
  return /^[\da-f]{6}$/.test(written) ? `#${written}` : undefined;
}
