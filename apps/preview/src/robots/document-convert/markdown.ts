import { readWholeText } from '@millrace/media';
import type { InputFile } from '@millrace/worker';
import { escapeMarkup } from '../../picture/markup.ts';
import type { Params } from './params.ts';

const STYLE = `
body { font: 16px/1.5 Helvetica, Arial, sans-serif; color: #1f2328; max-width: 52em; margin: auto; padding: 1.5em }
h1, h2 { border-bottom: 1px solid #d8dde2; padding-bottom: .25em }
a { color: #0969da }
code, pre { font-family: "DejaVu Sans Mono", Menlo, monospace; background: #f3f5f7; border-radius: 5px }
code { font-size: 85%; padding: .15em .3em }
pre { padding: 1em; white-space: pre-wrap }
pre code { padding: 0 }
blockquote { margin-left: 0; padding-left: 1em; border-left: 4px solid #d8dde2; color: #5b646d }
table { border-collapse: collapse }
th, td { border: 1px solid #d8dde2; padding: .35em .8em }
img { max-width: 100% }
`;

/** A whole web page, in UTF-8. */
export async function markdownToHtml(file: InputFile, params: Params): Promise<Buffer> {
  const { default: MarkdownIt } = await import('markdown-it');
  const parser =
    params.markdown_format === 'gfm'
      ? new MarkdownIt({ html: true, linkify: true })
      : new MarkdownIt('commonmark');
  const style = params.markdown_theme === 'github' ? `<style>${STYLE}</style>` : '';
  const head = `<meta charset="utf-8"><title>${escapeMarkup(file.basename)}</title>${style}`;
  const body = parser.render((await readWholeText(file)).text);
  return Buffer.from(`<!DOCTYPE html>\n<html><head>${head}</head><body>\n${body}</body></html>\n`);
}
