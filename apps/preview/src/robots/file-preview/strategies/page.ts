import { AssemblyError } from '@millrace/assembly';
import {
  EPUB_MIME,
  isPlainText,
  MediaError,
  planResize,
  readCover,
  readPdfInfo,
  ToolMissingError,
  type Rectangle,
  type ResizePlan,
  type Size,
} from '@millrace/media';
import { officeTypeOf } from '../../../document/office-types.ts';
import { drawPage, pdfOf } from '../../../document/pdf.ts';
import { drawRegion, findContent, whole, type Draw } from '../../../document/region.ts';
import { layOutText } from '../../../document/text/layout.ts';
import { drawSheet } from '../../../document/text/sheet.ts';
import { kindOf } from '../kinds.ts';
import { requestOf } from '../resize.ts';
import type { Params, Strategy } from '../strategy.ts';
import { finishPage, finishPicture } from './page-finish.ts';

/** Lengths are in points. */
const CELLS = { margin: 8, minWidth: 200, shape: 3 / 2 };

export const page: Strategy = async (run) => {
  const { file } = run;
  if (file.mime === 'application/pdf') return firstPage(run);
  if (file.mime === EPUB_MIME) return bookCover(run);
  if (officeTypeOf(file.mime)) return officePage(run);
  if (isPlainText(file)) return textPage(run);
  throw new MediaError(`there is no renderer for ${file.mime ?? 'a file of unknown type'}`);
};

const firstPage: Strategy = async (run) => {
  const pdf = await pdfOf(run, 1);
  const [{ cropBox }] = (await readPdfInfo(pdf)).pages;
  const draw: Draw = (scaled, cut) => drawPage(run, pdf, { page: 1, box: 'cropBox', scaled, cut });
  const isSpreadsheet = officeTypeOf(run.file.mime)?.family === 'spreadsheet';
  const region = isSpreadsheet
    ? cellsOf(cropBox, await findContent(cropBox, draw))
    : whole(cropBox);
  const plan = planFromTop(region, run.params);
  return finishPage(await drawRegion(cropBox, region, plan, draw), plan, run.params);
};

/** Printed, a small table is a speck in a corner. This is the part of the page around its start. */
function cellsOf(sheet: Size, content: Rectangle): Rectangle {
  const left = Math.max(0, content.left - CELLS.margin);
  const top = Math.max(0, content.top - CELLS.margin);
  const wanted = Math.max(CELLS.minWidth, content.width + 2 * CELLS.margin);
  const width = Math.min(wanted, sheet.width - left);
  return { left, top, width, height: Math.min(width / CELLS.shape, sheet.height - top) };
}

const bookCover: Strategy = async (run) => {
  const cover = await readCover(run.file, EPUB_MIME);
  if (!cover) throw new MediaError('the book has no cover');
  return finishPicture(cover, run);
};

const officePage: Strategy = async (run) => {
  try {
    return await firstPage(run);
  } catch (error) {
    if (!(error instanceof MediaError || error instanceof AssemblyError)) throw error;
    // The first failure says more than that the file is no zip archive either.
    const thumbnail = await readCover(run.file, run.file.mime ?? '').catch(() => null);
    if (!thumbnail) throw error;
    if (error instanceof ToolMissingError) {
      run.warn(`Office files are previewed from the thumbnails that they hold: ${error.message}.`);
    }
    return finishPicture(thumbnail, run);
  }
};

const textPage: Strategy = async (run) => {
  const kind = kindOf(run.file);
  const sheet = await layOutText(run, { isCode: kind === 'code' || kind === 'webpage' });
  const plan = planFromTop(sheet, run.params);
  // Lines start on the left.
  plan.cut.left = 0;
  return finishPage(await drawSheet(sheet, plan, run.limits), plan, run.params);
};

/** A page is known by its heading, and its middle may well be empty. */
function planFromTop({ width, height }: Size, params: Params): ResizePlan {
  const plan = planResize({ width, height }, requestOf(params));
  return { ...plan, cut: { ...plan.cut, top: 0 } };
}
