import { convertDeadline } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { visit } from '../../webpage/browser.ts';
import type { Html } from '../../webpage/load.ts';
import type { Params } from './params.ts';

const PAGE_NUMBER =
  '<div style="font-size:9px;margin:auto"><span class="pageNumber"></span> / <span class="totalPages"></span></div>';

export function printToPdf(run: RobotRun<Params>, html: Html): Promise<Buffer> {
  const { params, limits } = run;
  // Fewer than four lengths stand for the others as they do in CSS.
  const [top, right = top, bottom = top, left = right] = params.pdf_margin
    .replace(/\s/g, '')
    .split(',');
  return visit(run, {
    html,
    deadline: convertDeadline(limits),
    capture: (page) =>
      page.pdf({
        format: params.pdf_format,
        margin: { top, right, bottom, left },
        printBackground: params.pdf_print_background,
        displayHeaderFooter: params.pdf_display_header_footer,
        // Chromium's own header and footer would show the page's made-up address.
        headerTemplate: params.pdf_header_template ?? '<span></span>',
        footerTemplate: params.pdf_footer_template ?? PAGE_NUMBER,
      }),
  });
}
