import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { flag, matching } from './params.ts';

/** Those that no conversion gives are valid too, and fail with the file that they are asked of. */
const FORMATS = [
  ...['pdf', 'doc', 'docx', 'odt', 'ott', 'rtf', 'txt', 'text', 'html', 'xhtml'],
  ...['xls', 'xlsx', 'ods', 'csv', 'ppt', 'pptx', 'pps', 'pot', 'odp'],
  ...['png', 'jpg', 'jpeg', 'gif', 'svg', 'eps', 'srt', 'vtt'],
  ...['ai', 'latex', 'oda', 'odd', 'ppz', 'ps', 'rtx', 'xla', 'xml'],
] as const;

const PAPERS = [
  'A0',
  'A1',
  'A2',
  'A3',
  'A4',
  'A5',
  'A6',
  'Ledger',
  'Legal',
  'Letter',
  'Tabloid',
] as const;

function margins(): z.ZodType<string> {
  const length = String.raw`\s*(0|\d{1,4}(\.\d{1,6})?(px|in|cm|mm))\s*`;
  return matching(
    new RegExp(`^${length}(,${length}){0,3}$`),
    'one to four lengths in px, in, cm or mm, such as "10mm,5mm,10mm,5mm"',
  );
}

export const documentConvert = defineRobot({
  name: '/document/convert',
  summary: 'Converts office files, text, Markdown, web pages, images and subtitles.',
  service: 'preview',
  takes: 'one',
  params: z.object({
    format: z.enum(FORMATS).describe('The format to convert to.'),
    markdown_format: z
      .enum(['commonmark', 'gfm'])
      .default('gfm')
      .describe('The dialect of Markdown. `gfm` adds tables, strikethrough and bare links.'),
    markdown_theme: z
      .enum(['bare', 'github'])
      .default('github')
      .describe("Markdown's style: none, or like a README on a code host."),
    pdf_format: z.enum(PAPERS).default('Letter').describe('The paper for HTML and Markdown.'),
    pdf_margin: margins()
      .default('6.25mm,6.25mm,14.11mm,6.25mm')
      .describe('The top, right, bottom and left margins for HTML and Markdown.'),
    pdf_print_background: flag()
      .default(true)
      .describe('Whether the backgrounds of HTML and Markdown are printed.'),
    pdf_display_header_footer: flag()
      .default(false)
      .describe('Whether pages from HTML and Markdown have a header and a footer.'),
    pdf_header_template: z
      .string()
      .optional()
      .describe(
        'The header, as HTML with its own `font-size`. Elements of the classes `date`, `title`, `pageNumber` and `totalPages` are filled in.',
      ),
    pdf_footer_template: z
      .string()
      .optional()
      .describe('The footer, written as the header is. By default the page number.'),
  }),
});
