import { ffmpeg, H264, recorded, saved, STEPS, uploaded, withTools } from '@millrace/testing';
import { preview, quarters } from '../../../../test/previews.ts';

const png = await quarters(100, 100).png().toBuffer();
const COVER = `-i ${saved(png)} -map 0 -map 1 -c:v copy -disposition:v attached_pic`;
const song = await recorded('song.mp3', `${STEPS} ${COVER}`);

/** A FLAC picture block, which is also how Ogg holds a cover. This one misstates its type. */
function pictureBlock() {
  const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const type = Buffer.from('image/jpeg');
  const parts = [word(3), word(type.length), type, Buffer.alloc(20), word(png.length), png];
  return Buffer.concat(parts).toString('base64');
}

test.each([
  ['a.mp3', `${STEPS} ${COVER}`],
  ['a.m4a', `${STEPS} ${COVER}`],
  ['a.flac', `${STEPS} ${COVER}`],
  ['a.ogg', `${STEPS} -metadata METADATA_BLOCK_PICTURE=${pictureBlock()}`],
  ['a.mkv', `-f lavfi -i color=d=1 ${H264} -attach ${saved(png)} -metadata:s:t mimetype=image/png`],
])('%s shows its cover, and starts no process for it', async (name, options) => {
  const file = await recorded(name, options);
  const result = await withTools({}, () => preview(file));
  expect(result.meta).toMatchObject({ preview_strategy: 'artwork', preview_attempts: [] });
  expect(result.colors([20, 50], [100, 50], [200, 150])).toBe('white red yellow');
});

test('the front cover wins over a picture before it', async () => {
  const back = saved(await quarters(100, 100).negate().png().toBuffer());
  const file = await recorded(
    'a.mp3',
    `${STEPS} -i ${back} -i ${saved(png)} -map 0 -map 1 -map 2 -c:v copy`,
  );
  // ID3 gives a picture's role in the byte after its type, where 3 is the front cover.
  file.content[file.content.lastIndexOf('image/png\0') + 10] = 3;
  expect((await preview(file)).colors([100, 50])).toBe('red');
});

test('the gradient runs behind a padded cover', async () => {
  const colors = { artwork_center_color: '#ff0000', artwork_outer_color: '#0000ff' };
  const result = await preview(song, { width: 600, height: 100, ...colors });
  expect(result.colors([0, 0], [280, 25])).toBe('blue red');
  const [red, , blue] = result.at(240, 50);
  expect(red).toBeGreaterThan(3 * blue);
  expect(blue).toBeGreaterThan(0);
});

test('a damaged cover gives way to the waveform', async () => {
  const mp3 = ffmpeg('a.mp3', `${STEPS} ${COVER}`);
  mp3.fill(0, mp3.indexOf('IDAT') + 4, mp3.indexOf('IDAT') + 40);
  const { meta } = await preview(await uploaded('a.mp3', mp3));
  expect(meta).toMatchObject({
    preview_strategy: 'waveform',
    preview_attempts: [{ strategy: 'artwork', reason: expect.stringContaining('decoded') }],
  });
});
