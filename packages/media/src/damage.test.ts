import {
  AUDIO,
  ffmpeg,
  LIMITS,
  mediaFile,
  NEVER,
  noise,
  picture,
  psd,
  VIDEO,
} from '../test/fixtures.ts';
import { findDamage } from './damage.ts';

function damageOf(mime, content, limits = LIMITS) {
  return findDamage({ ...mediaFile('a', content), mime }, limits, NEVER);
}

const still = (format) => () => picture(200, 200).toFormat(format).toBuffer();

test.each([
  ['image/jpeg', still('jpeg')],
  ['image/png', still('png')],
  ['image/webp', still('webp')],
  ['image/tiff', still('tiff')],
  ['image/avif', () => picture().avif().toBuffer()],
  ['image/gif', () => ffmpeg(VIDEO, 'gif')],
  ['image/bmp', () => ffmpeg(`${VIDEO} -frames 1`, 'bmp')],
  ['image/vnd.adobe.photoshop', () => psd(20, 20)],
  [
    'image/svg+xml',
    () => Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"><circle r="9"/></svg>'),
  ],
  ['audio/mpeg', () => ffmpeg(AUDIO, 'mp3')],
  ['audio/wav', () => ffmpeg(AUDIO, 'wav')],
  ['audio/flac', () => ffmpeg(AUDIO, 'flac')],
  ['audio/ogg', () => ffmpeg(AUDIO, 'opus')],
  ['video/mp4', () => ffmpeg(`${VIDEO} ${AUDIO} -movflags faststart`, 'mp4')],
  ['video/webm', () => ffmpeg(`${VIDEO} -c:v libvpx`, 'webm')],
])('%s is sound when whole and damaged when cut short', async (mime, make) => {
  const content = await make();
  expect(await damageOf(mime, content)).toBeNull();
  const damage = await damageOf(mime, content.subarray(0, Math.floor(content.length * 0.7)));
  expect(damage).toMatch(/^the /);
  expect(damage).not.toContain('millrace-media');
});

test.each([
  ['image/png', still('png')],
  ['video/mp4', () => ffmpeg(`${VIDEO} -qp 0`, 'mp4')],
])('%s with its middle overwritten is damaged', async (mime, make) => {
  const content = await make();
  noise(2000).copy(content, Math.floor(content.length / 2));
  expect(await damageOf(mime, content)).toMatch(/damaged|can't be decoded/);
});

test.each([
  ['audio/wav', `${AUDIO} -f wav`],
  ['audio/webm', `${AUDIO} -live 1 -f webm`],
  ['video/mp4', `${VIDEO} -movflags frag_keyframe+empty_moov -f mp4`],
])('%s that was recorded live is sound', async (mime, options) => {
  expect(await damageOf(mime, ffmpeg(options, '-'))).toBeNull();
});

test('an image over the pixel limit is not decoded', async () => {
  const damage = await damageOf('image/png', await still('png')(), {
    ...LIMITS,
    maxImagePixels: 39_999,
  });
  expect(damage).toContain('200x200 pixels, over the limit of 39999');
});

test('an empty image is damaged, and other kinds of file are not judged', async () => {
  expect(await damageOf('image/png', '')).toBe('the file is empty');
  expect(await damageOf('application/zip', 'PK')).toBeNull();
});
