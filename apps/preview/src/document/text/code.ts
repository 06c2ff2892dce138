import { shortened } from '@millrace/media';
import { escapeMarkup } from '../../picture/markup.ts';
import { firstLines } from './lines.ts';
import { FAINT_INK, type Sheet, type TextBlock } from './sheet.ts';

const PAGE = { width: 600, height: 400 };
const GUTTER = 46;
const LINES = 16;
const COLUMNS = 52;
/** More than fits, so that a comment or a string is seen to end. */
const MAX_LINE_LENGTH = 200;

const KEYWORDS =
  `as async await break case catch class const continue def default defer do elif else
  end enum except export extends false fi final fn for from func function if impl implements import in
  int interface let match mut namespace new nil None null package private protected pub public raise
  return self static struct switch then this throw true True False try type use using var void while
  with yield SELECT FROM WHERE JOIN CREATE TABLE INSERT UPDATE`.split(/\s+/);

/** What most languages share. A wrong colour costs nothing in a thumbnail. The first match counts. */
const TOKENS: readonly [string, string][] = [
  [String.raw`\/\*[^]*?(?:\*\/|$)|<!--[^]*?(?:-->|$)|(?<!\S)(?:\/\/|#[ !#]|-- ).*`, FAINT_INK],
  [String.raw`"[^"\n]*"(?=:)|(?<=<\/?)[\w:-]+(?=[\s/>])`, '#116329'],
  [String.raw`"(?:\\.|[^"\\\n])*"?|(?<!\w)'(?:\\.|[^'\\\n])*'|\x60[^\x60\n]*\x60`, '#0a3f9e'],
  [String.raw`\b(?:${KEYWORDS.join('|')})\b|#[a-z]+\b`, '#cf222e'],
  [String.raw`\b\d[\w.]*`, '#b35900'],
  [String.raw`\b\w+(?=\()`, '#8250df'],
];
const TOKEN = new RegExp(`${TOKENS.map(([pattern]) => `(${pattern})`).join('|')}|[^]`, 'gu');

/** An editor's window: numbered lines, coloured. */
export function codeSheet(text: string): Sheet {
  const lines = linesOf(text.trimEnd());
  const style = {
    top: 8,
    height: PAGE.height - 8,
    wraps: false,
    font: 'code',
    fontSize: 17,
    lineHeight: 24,
  } as const;
  const numbers = lines.map((_, index) => String(index + 1).padStart(2)).join('\n');
  const blocks: TextBlock[] = [
    { ...style, left: 8, width: GUTTER, markup: `<span foreground="#8c959f">${numbers}</span>` },
    {
      ...style,
      left: GUTTER + 8,
      width: PAGE.width - GUTTER - 8,
      markup: coloured(lines.join('\n')),
    },
  ];
  return { ...PAGE, shapes: `<rect width="${GUTTER}" height="100%" fill="#eff1f3"/>`, blocks };
}

function linesOf(text: string): string[] {
  if (text.includes('\n')) return firstLines(text, LINES, MAX_LINE_LENGTH);
  // Minified code is one line, of which the page would show almost nothing.
  const row = new RegExp(`.{1,${COLUMNS}}`, 'gu');
  return (shortened(text, LINES * COLUMNS).match(row) ?? []).slice(0, LINES);
}

function coloured(code: string): string {
  const pieces = [...code.matchAll(TOKEN)].map(([piece, ...groups]) => {
    const color = TOKENS[groups.findIndex(Boolean)]?.[1];
    return color
      ? `<span foreground="${color}">${escapeMarkup(piece)}</span>`
      : escapeMarkup(piece);
  });
  return pieces.join('');
}
