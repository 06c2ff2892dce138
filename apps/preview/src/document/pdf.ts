import {
  checkPixels,
  countPdfFonts,
  drawPdfPage,
  MediaError,
  type PageView,
  type Pdf,
  type Pixels,
} from '@millrace/media';
import { inkBounds } from './ink.ts';
import { warnOfMissingFont, type DocumentJob } from './job.ts';
import { convertWithOffice } from './libreoffice.ts';
import { officeTypeOf, type Family } from './office-types.ts';
import { hasCjkFont } from './text/renderer.ts';

const PDF_FILTERS: Record<Family, string> = {
  text: 'writer_pdf_Export',
  spreadsheet: 'calc_pdf_Export',
  presentation: 'impress_pdf_Export',
  drawing: 'draw_pdf_Export',
};

/** The job's file as a PDF. Of an office file, only the pages up to `lastPage` are converted. */
export async function pdfOf(job: DocumentJob, lastPage?: number): Promise<Pdf> {
  const { file, limits, signal } = job;
  const office = officeTypeOf(file.mime);
  const options = lastPage && { PageRange: { type: 'string', value: `1-${lastPage}` } };
  const path = office
    ? await convertWithOffice(job, office, {
        extension: 'pdf',
        filter: options ? `${PDF_FILTERS[office.family]}:${JSON.stringify(options)}` : undefined,
      })
    : await file.localPath();
  return { name: file.name, path, limits, signal };
}

/** Draws a page. Text that has no font is a warning, and a failure if the page has no other text. */
export async function drawPage(job: DocumentJob, pdf: Pdf, view: PageView): Promise<Pixels> {
  checkPixels('the page', view.cut, job.limits);
  const { pixels, lacksFont } = await drawPdfPage(pdf, view);
  if (!lacksFont && (await hasCjkFont())) return pixels;
  const { all, absentCjk } = await countPdfFonts(pdf, view.page);
  if (!lacksFont && absentCjk === 0) return pixels;
  warnOfMissingFont(job);
  if (absentCjk < all && inkBounds(pixels)) return pixels;
  throw new MediaError(`page ${view.page} is unreadable without CJK fonts and poppler-data`);
}
