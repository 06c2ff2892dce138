export { EPUB_MIME, readCover } from './cover.ts';
export { embeddedImage } from './embedded-image.ts';
export { readPdfInfo, type PdfPage } from './pdf-info.ts';
export { countPdfFonts, drawPdfPage, type PageView } from './pdf-page.ts';
export type { Pdf } from './poppler.ts';
