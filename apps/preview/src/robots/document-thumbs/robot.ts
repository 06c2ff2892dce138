import { AssemblyError, type documentThumbs } from '@millrace/assembly';
import { blameFile, MediaError, readPdfInfo, type Pdf, type PdfPage } from '@millrace/media';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { pMapIterable } from 'p-map';
import { pdfOf } from '../../document/pdf.ts';
import { FORMATS } from '../../picture/encode.ts';
import { animatedGif } from './animated-gif.ts';
import type { Params } from './params.ts';
import { drawThumb, type Thumb } from './thumb.ts';

/** Pages that are drawn ahead while one is stored. */
const CONCURRENCY = 2;

const drawThumbs: Robot<typeof documentThumbs> = (run) => {
  const { page, page_range: range, colorspace } = run.params;
  if (page && range) {
    throw new AssemblyError(
      'ROBOT_VALIDATION_BASE_ERROR',
      'Give "page" or "page_range", not both.',
    );
  }
  if (colorspace && !/^(gray|s?rgb)$/i.test(colorspace)) {
    run.warn('Of the values of "colorspace", only Gray and sRGB are supported. Pages are in sRGB.');
  }
  return Promise.resolve(outputs(run));
};

async function* outputs(run: RobotRun<Params>): AsyncGenerator<NewFile> {
  const { file, params } = run;
  const blame = blameFile(file, "can't be drawn");
  const { pdf, pages } = await selectPages(run).catch(blame);
  const [first] = pages;
  const draw = (page: PdfPage, frame?: Thumb): Promise<Thumb> =>
    drawThumb(run, pdf, page, frame).catch(blame);
  const ahead = { concurrency: CONCURRENCY };

  if (params.format === 'gif') {
    const opening = await draw(first);
    const frames = pMapIterable(
      pages,
      (page) => (page === first ? opening : draw(page, opening)),
      ahead,
    );
    const meta = { thumb_index: first.number - 1 };
    const content = animatedGif(frames, params.delay);
    yield { name: `${file.basename}.gif`, mime: FORMATS.gif.mime, content, meta };
    return;
  }
  const extension = params.format === 'png' ? 'png' : 'jpg';
  for await (const { content, page } of pMapIterable(pages, (each) => draw(each), ahead)) {
    const name = `${file.basename}${pages.length > 1 ? `-${page}` : ''}.${extension}`;
    yield { name, mime: FORMATS[extension].mime, content, meta: { thumb_index: page - 1 } };
  }
}

async function selectPages(
  run: RobotRun<Params>,
): Promise<{ pdf: Pdf; pages: [PdfPage, ...PdfPage[]] }> {
  const { page, page_range: range } = run.params;
  const { maxDocumentPages } = run.limits;
  const { first, last } = range ?? { first: page ?? 1, last: page ?? Infinity };
  // One page more than the limit shows that a document is over it.
  const lastRead = Math.min(last, first + maxDocumentPages);
  const pdf = await pdfOf(run, lastRead);
  const { pageCount, pages } = await readPdfInfo(pdf, lastRead);
  const [opening, ...others] = pages.slice(first - 1);
  if (!opening) throw new MediaError(`it has no page ${first}, and ends at page ${pageCount}`);
  if (others.length >= maxDocumentPages) {
    throw new MediaError(
      `it has more than ${maxDocumentPages} pages (MILLRACE_MAX_DOCUMENT_PAGES); choose some with "page_range"`,
    );
  }
  return { pdf, pages: [opening, ...others] };
}

export default drawThumbs;
