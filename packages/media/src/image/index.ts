export { decodeImage, scaleAndCut, toPixels, type Pixels } from './decode.ts';
export { downloadImage } from './download.ts';
export { minifySvg } from './isolated.ts';
export { openImage, type OpenImage, type OpenOptions } from './open.ts';
export { checkPixels } from './pixel-limit.ts';
export { loadSharp, withDeadline } from './sharp.ts';
export { blameImage, SVG_MIME } from './source.ts';
export { drawWatermark } from './watermark-layer.ts';
