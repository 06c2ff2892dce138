import { ffmpegOutput } from '../av/ffmpeg.ts';
import type { FileReader } from '../file-reader.ts';
import { largestIcon, psdResourcesAt, readHeader, type ImageHeader } from './headers.ts';
import type { MediaTarget } from '../media-file.ts';
import { blameSlowImage, decodeHeic } from './isolated.ts';
import { checkPixels } from './pixel-limit.ts';
import { loadSharp } from './sharp.ts';
import { blameImage, sourceOf } from './source.ts';
import { blocksOf } from './tags/blocks.ts';
import { withTagChunks } from './tags/png.ts';

/** Gives an uncompressed PNG with the image's colour profile and tags, for sharp to go on with. */
type Converter = (reader: FileReader, target: MediaTarget) => Promise<Buffer>;

/** For the formats that sharp can't decode. */
export const CONVERTERS: ReadonlyMap<string, Converter> = new Map<string, Converter>([
  ['image/heic', convertHeic],
  ['image/heif', convertHeic],
  ['image/bmp', convertBmp],
  ['image/x-icon', convertIco],
  ['image/vnd.adobe.photoshop', convertPsd],
]);

async function convertHeic(reader: FileReader, target: MediaTarget): Promise<Buffer> {
  const sharp = await loadSharp();
  const details = await sharp(await sourceOf(reader, 'image/heic'), { limitInputPixels: false })
    .metadata()
    .catch(blameImage);
  const { width, height } = details;
  checkPixels('the image', details, target.limits);
  const rows = await decodeHeic(details, details.pagePrimary ?? 0, target);
  const image = sharp(rows, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  if (!details.hasAlpha) image.removeAlpha();
  const icc = details.icc ?? (declaresP3(reader.head) ? await displayP3() : undefined);
  const png = await image.png({ compressionLevel: 0 }).toBuffer();
  return withTagChunks(png, { ...blocksOf(details), icc });
}

/** In place of a profile, a colour box may give the number of its primaries: 12 for Display P3. */
function declaresP3(head: Buffer): boolean {
  return head.includes('colrnclx\x00\x0c', 0, 'latin1');
}

async function displayP3(): Promise<Buffer | undefined> {
  const sharp = await loadSharp();
  const dot = sharp(Buffer.alloc(3), { raw: { width: 1, height: 1, channels: 3 } });
  return (await sharp(await dot.withIccProfile('p3').png().toBuffer()).metadata()).icc;
}

async function convertBmp(reader: FileReader, target: MediaTarget): Promise<Buffer> {
  await checkedHeader(reader, 'image/bmp', target);
  return convertWithFfmpeg('bmp_pipe', [], target);
}

async function convertIco(reader: FileReader, target: MediaTarget): Promise<Buffer> {
  await checkedHeader(reader, 'image/x-icon', target);
  return convertWithFfmpeg('ico', ['-map', `0:${largestIcon(reader.head).index}`], target);
}

async function convertPsd(reader: FileReader, target: MediaTarget): Promise<Buffer> {
  const { colorspace, tags } = await checkedHeader(reader, 'image/vnd.adobe.photoshop', target);
  const pixelFormat = (await hasClearParts(reader)) ? 'rgba' : 'rgb24';
  const png = await convertWithFfmpeg('psd_pipe', ['-pix_fmt', pixelFormat], target);
  // ffmpeg has turned inks and greys into RGB, which their profiles don't describe.
  return withTagChunks(png, { ...tags, icc: colorspace === 'sRGB' ? tags.icc : undefined });
}

/** A PSD's fourth channel is a saved selection, unless its count of layers is negative. */
async function hasClearParts(reader: FileReader): Promise<boolean> {
  const resourcesAt = psdResourcesAt(reader.head);
  const layersAt = resourcesAt + 4 + (await reader.read(resourcesAt, 4)).readUInt32BE(0);
  const layers = await reader.read(layersAt, 10);
  if (layers.length < 10 || layers.readUInt32BE(0) === 0) return false;
  // At 16 bits and more the layers are kept elsewhere, and this list is empty.
  return layers.readUInt32BE(4) === 0
    ? reader.head.readUInt16BE(22) > 8
    : layers.readInt16BE(8) < 0;
}

async function checkedHeader(
  reader: FileReader,
  mime: string,
  { limits }: MediaTarget,
): Promise<ImageHeader> {
  const header = (await readHeader(reader, mime)) as ImageHeader;
  checkPixels('the image', header, limits);
  return header;
}

/** Four channels of 16 bits, and some room for the PNG's own structure. */
const MAX_BYTES_PER_PIXEL = 10;
const MAX_HEADER_BYTES = 1024 * 1024;

async function convertWithFfmpeg(
  format: string,
  args: readonly string[],
  { file, limits, signal }: MediaTarget,
): Promise<Buffer> {
  const output = ['-frames:v', '1', '-c:v', 'png', '-compression_level', '0', '-f', 'image2pipe'];
  const inputs = [{ path: await file.localPath(), format }];
  return ffmpegOutput(
    { inputs, args: [...args, ...output, 'pipe:1'], subject: file.name, limits, signal },
    limits.maxImagePixels * MAX_BYTES_PER_PIXEL + MAX_HEADER_BYTES,
  ).catch(blameSlowImage);
}
