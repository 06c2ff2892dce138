import sharp from 'sharp';
import { ffmpeg, LIMITS, mediaFile, NEVER, picture } from '../../test/fixtures.ts';
import { flatPsd, heic, resource } from '../../test/images.ts';
import { inspect } from '../inspect.ts';
import { decodeImage } from './decode.ts';

const AS_IS = { width: 500, height: 500, strategy: 'fit', zoom: false };
const RUST = [200, 60, 40];
/** Red on the left and blue on the right. */
const HALVES = 'color=red:64x64,format=rgb24,pad=128:64:0:0:blue';

const inP3 = await sharp({
  create: { width: 1, height: 1, channels: 3, background: `rgb(${RUST})` },
})
  .withIccProfile('p3')
  .png()
  .toBuffer();
const { icc } = await sharp(inP3).metadata();
const rustInP3 = await sharp(inP3, { ignoreIcc: true }).raw().toBuffer();

async function decoded(content, limits = {}, signal = NEVER) {
  const file = mediaFile('a', content);
  const { mime, meta } = await inspect(file, LIMITS, NEVER);
  const { pixels } = await decodeImage({ ...file, mime }, AS_IS, { ...LIMITS, ...limits }, signal);
  const { data, width, height, channels } = pixels;
  expect(meta).toMatchObject({ width, height });
  return {
    size: `${width}x${height}`,
    first: [...data.subarray(0, channels)],
    last: [...data.subarray(-channels)],
  };
}

const near = (levels) => levels.map((level) => expect.closeTo(level, -1));
const [RED, BLUE] = [near([255, 0, 0]), near([0, 0, 255])];
const bmp = ffmpeg(`-f lavfi -i ${HALVES} -frames 1`, 'bmp');
const turnedHeic = heic(HALVES, { quarterTurns: 1 });

test('a BMP is decoded', async () => {
  expect(await decoded(bmp)).toEqual({ size: '128x64', first: RED, last: BLUE });
});

test('a HEIC comes out upright', async () => {
  expect(await decoded(turnedHeic)).toEqual({ size: '64x128', first: BLUE, last: RED });
});

test.each([
  ['a profile', { icc }],
  ['the number of its primaries', { nclxP3: true }],
])('a HEIC in Display P3 by %s becomes sRGB', async (_, options) => {
  const source = `color=0x${rustInP3.toString('hex')}:128x64,format=rgb24`;
  expect((await decoded(heic(source, options))).first).toEqual(near(RUST));
});

test.each(['bmp', 'png'])('an ICO of %s images gives its largest', async (codec) => {
  const inputs = ['red:16x16', 'blue:48x48', 'red:32x32'].map(
    (color) => `-f lavfi -i color=${color}:d=0.04`,
  );
  const format = codec === 'bmp' ? 'bgra' : 'rgba';
  const ico = ffmpeg(
    `${inputs.join(' ')} -map 0 -map 1 -map 2 -c:v ${codec} -pix_fmt ${format}`,
    'ico',
  );
  expect(await decoded(ico)).toMatchObject({ size: '48x48', first: [...BLUE, 255] });
});

test.each([
  ['its colours', flatPsd(RUST), RUST],
  ['no transparency from a saved selection', flatPsd([...RUST, 0], { layerCount: 1 }), RUST],
  ['its transparency', flatPsd([255, 255, 255, 0], { layerCount: -1 }), [255, 255, 255, 0]],
  ['sRGB from its profile', flatPsd([...rustInP3], { resources: resource(0x40f, icc) }), RUST],
])('a PSD gives %s', async (_, content, pixel) => {
  expect((await decoded(content)).first).toEqual(near(pixel));
});

test.each([
  ['BMP', bmp],
  ['HEIC', turnedHeic],
  ['PSD', flatPsd(RUST)],
])('a %s is refused over the pixel limit, and when it is cut short', async (_, content) => {
  await expect(decoded(content, { maxImagePixels: 63 })).rejects.toThrow('over the limit of 63');
  await expect(decoded(content.subarray(0, content.length - 150))).rejects.toMatchObject({
    name: 'MediaError',
    message: expect.not.stringContaining('/'),
  });
});

test('a HEIC or GIF that lacks only its last bytes is refused', async () => {
  for (const content of [turnedHeic, await picture().gif().toBuffer()]) {
    await expect(decoded(content.subarray(0, -5))).rejects.toThrow('cut short');
  }
});

test("an animation's pixels are summed over its frames", async () => {
  const frames = await Promise.all(
    [picture(), picture().flop()].map((frame) => frame.png().toBuffer()),
  );
  const gif = await sharp(frames, { join: { animated: true } })
    .gif()
    .toBuffer();
  expect((await decoded(gif, { maxImagePixels: 4800 })).size).toBe('60x40');
  await expect(decoded(gif, { maxImagePixels: 4799 })).rejects.toThrow('2 frames of 60x40 pixels');
});

test('the HEIC decoder is stopped at the deadline and on abort', async () => {
  await expect(decoded(turnedHeic, { probeTimeoutMs: 1 })).rejects.toThrow('takes too long');
  await expect(decoded(turnedHeic, {}, AbortSignal.timeout(20))).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});
