import { MediaError } from '../media-file.ts';
import { rounded } from '../numbers.ts';
import type { Size } from '../resize.ts';
import { runPoppler, type Pdf } from './poppler.ts';

/** Sizes are in points, and as displayed: a page that is turned on its side has them swapped. */
export interface PdfPage {
  /** Counts from 1. */
  number: number;
  rotation: number;
  /** What a viewer shows. */
  cropBox: Size;
  /** The whole sheet. */
  mediaBox: Size;
}

export interface PdfInfo {
  pageCount: number;
  /** Those of the range that exist. */
  pages: [PdfPage, ...PdfPage[]];
  /** The document's own entries, such as `Title` and `Producer`. */
  entries: ReadonlyMap<string, string>;
}

/** Describes a PDF and its pages from the first up to `lastPage`. */
export async function readPdfInfo(pdf: Pdf, lastPage = 1): Promise<PdfInfo> {
  const options = ['-enc', 'UTF-8', '-isodates', '-box', '-f', 1, '-l', lastPage];
  const report = (await runPoppler('pdfinfo', options, pdf)).output.toString();
  // The document's entries come first, and a title with line breaks can imitate what follows them.
  const split = Math.max(0, report.lastIndexOf('\nPages:'));
  const facts = fieldsOf(report.slice(split));
  const pageCount = Number(facts.get('Pages') ?? 0);
  const [first, ...others] = Array.from({ length: Math.min(pageCount, lastPage) }, (_, index) =>
    pageOf(facts, index + 1),
  );
  if (!first) throw new MediaError('the PDF has no pages');
  return { pageCount, pages: [first, ...others], entries: fieldsOf(report.slice(0, split)) };
}

function fieldsOf(report: string): Map<string, string> {
  const lines = [...report.matchAll(/^([\w ]+):(.*)$/gm)];
  return new Map(
    lines.map(([, name = '', value = '']) => [name.replace(/ +/g, ' '), value.trim()]),
  );
}

function pageOf(facts: ReadonlyMap<string, string>, number: number): PdfPage {
  const numbers = (name: string): number[] =>
    (facts.get(`Page ${number} ${name}`) ?? '').split(/ +/).map(Number);
  const [rotation = 0] = numbers('rot');
  const displayed = (width: number, height: number): Size => {
    if (!(width > 0 && height > 0)) throw new MediaError(`page ${number} of the PDF is damaged`);
    return rotation % 180 === 0 ? { width, height } : { width: height, height: width };
  };
  // As in "595.276 x 841.89 pts", which has more digits than the crop box's own line.
  const [width = 0, , height = 0] = numbers('size');
  const [left = 0, bottom = 0, right = 0, top = 0] = numbers('MediaBox');
  return {
    number,
    rotation,
    cropBox: displayed(width, height),
    mediaBox: displayed(rounded(right - left), rounded(top - bottom)),
  };
}
