export { decodeImage, type Pixels } from './decode.ts';
export { loadSharp } from './sharp.ts';
