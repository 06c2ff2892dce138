import { shortened } from '@millrace/media';
import type { Token } from 'markdown-it';
import { escapeMarkup } from '../../picture/markup.ts';
import { firstLines } from './lines.ts';
import { PAGE_CAPACITY, pageOf } from './prose.ts';
import { FAINT_INK, type Sheet } from './sheet.ts';

const CODE = 'font_family="DejaVu Sans Mono,Menlo,monospace" size="85%" background="#eff1f3"';
const HEADING_SIZES = new Map(Object.entries({ h1: '175%', h2: '135%', h3: '115%' }));
const INLINE_STYLES = new Map(
  Object.entries({
    strong: 'weight="bold"',
    em: 'style="italic"',
    s: 'strikethrough="true"',
    a: 'foreground="#0969da"',
  }),
);
/** An empty line of half the height. */
const GAP = '<span size="45%">\n</span>';
const FRONT_MATTER = /^---\n[^]*?\n---\n/;

/** Null if nothing in it is text, as in a file of badges alone. */
export async function markdownSheet(text: string): Promise<Sheet | null> {
  const { default: MarkdownIt } = await import('markdown-it');
  // Markup takes no room on the page, so more is parsed than fits.
  const { lines, characters } = PAGE_CAPACITY;
  const source = firstLines(text.replace(FRONT_MATTER, ''), 2 * lines, characters).join('\n');
  const markup = blocksOf(
    new MarkdownIt({ html: true }).parse(shortened(source, 2 * characters), {}),
  );
  return markup ? pageOf(markup) : null;
}

function blocksOf(tokens: readonly Token[]): string {
  const open: Token[] = [];
  let markup = '';
  let marker = '';
  for (const token of tokens) {
    if (token.nesting === 1) open.push(token);
    if (token.nesting === -1) open.pop();
    if (token.type === 'list_item_open') marker = token.info ? `${token.info}. ` : '•  ';
    const content = contentOf(token);
    if (content.trim() !== '') {
      markup += lineOf(content, marker, open);
      marker = '';
    }
    if (token.type === 'tr_close') markup += '\n';
    if (open.length === 0 && markup !== '' && !markup.endsWith(GAP)) markup += GAP;
  }
  return markup;
}

function contentOf(token: Token): string {
  switch (token.type) {
    case 'inline':
      return (token.children ?? []).map(inlineOf).join('');
    case 'fence':
    case 'code_block':
      return span(CODE, escapeMarkup(token.content.trimEnd()));
    case 'html_block':
      return escapeMarkup(
        token.content
          .replace(/<[^<>]*>/g, ' ')
          .replace(/\s+/g, ' ')
          .trim(),
      );
    case 'hr':
      return span(`foreground="${FAINT_INK}"`, '—'.repeat(20));
    default:
      return '';
  }
}

/** `open` holds the blocks that the content stands in, the innermost last. */
function lineOf(content: string, marker: string, open: readonly Token[]): string {
  const tag = open.at(-1)?.tag ?? '';
  if (tag === 'th') return `${span('weight="bold"', content)}    `;
  if (tag === 'td') return `${content}    `;
  if (/^h\d$/.test(tag)) {
    return `${span(`weight="bold" size="${HEADING_SIZES.get(tag) ?? '100%'}"`, content)}\n`;
  }
  const indent = '   '.repeat(open.filter((block) => block.tag === 'li').length);
  const line = `${indent}${marker}${content}`;
  const isQuoted = open.some((block) => block.tag === 'blockquote');
  return `${isQuoted ? span(`foreground="${FAINT_INK}" style="italic"`, `|  ${line}`) : line}\n`;
}

function inlineOf({ type, tag, nesting, content }: Token): string {
  if (nesting === 1) return `<span ${INLINE_STYLES.get(tag) ?? ''}>`;
  if (nesting === -1) return '</span>';
  if (type === 'code_inline') return span(CODE, escapeMarkup(content));
  if (type === 'softbreak') return ' ';
  if (type === 'hardbreak') return '\n';
  return type === 'text' ? escapeMarkup(content) : '';
}

function span(attributes: string, markup: string): string {
  return `<span ${attributes}>${markup}</span>`;
}
