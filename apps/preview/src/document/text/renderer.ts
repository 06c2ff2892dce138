import { loadSharp } from '@millrace/media';
import { prepareFonts, robotoFile } from '../../picture/fonts.ts';

const ROBOTO_FACES = [{}, { isItalic: true }, { isBold: true }];

let loading: ReturnType<typeof loadSharp> | undefined;
let cjkCheck: Promise<boolean> | undefined;

/** sharp, ready to draw Roboto. libvips takes one font file a call, and keeps each that it has seen. */
export function loadTextRenderer(): ReturnType<typeof loadSharp> {
  prepareFonts();
  loading ??= loadSharp().then(async (sharp) => {
    for (const face of ROBOTO_FACES) {
      await sharp({ text: { text: 'a', font: 'Roboto', fontfile: robotoFile(face) } }).metadata();
    }
    return sharp;
  });
  return loading;
}

/** The ideograph for "one" is a flat stroke, and the box that stands in for a missing one is not. */
export function hasCjkFont(): Promise<boolean> {
  cjkCheck ??= loadTextRenderer().then(async (sharp) => {
    const { width, height } = await sharp({ text: { text: '一', font: 'Roboto 40' } }).metadata();
    return width > 3 * height;
  });
  return cjkCheck;
}
