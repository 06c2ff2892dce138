import sharp from 'sharp';
import { LIMITS, mediaFile, NEVER } from '../../test/fixtures.ts';
import { inspect } from '../inspect.ts';

const ALL = ['has_transparency', 'average_color', 'dominant_colors'];

/** Three quarters red, and a quarter of another colour. */
async function metaOf(background, extras = ALL, limits = LIMITS) {
  const red = sharp({ create: { width: 30, height: 20, channels: 4, background: 'red' } });
  const content = await red.extend({ right: 10, background }).png().toBuffer();
  return (await inspect(mediaFile('a', content), limits, NEVER, extras)).meta;
}

test('colours are listed by how much they cover, and an opaque alpha channel does not count', async () => {
  expect(await metaOf('blue')).toMatchObject({
    has_transparency: false,
    average_color: '#bf0040',
    dominant_colors: ['#ff0000', '#0000ff'],
  });
});

test('clear parts have no colour', async () => {
  expect(await metaOf('#0000ff00')).toMatchObject({
    has_transparency: true,
    average_color: '#ff0000',
    dominant_colors: ['#ff0000'],
  });
});

test('each is null unless it is asked for and the image may be decoded', async () => {
  const unknown = { width: 40, has_transparency: null, average_color: null, dominant_colors: null };
  expect(await metaOf('blue', ['has_transparency'])).toMatchObject({
    ...unknown,
    has_transparency: false,
  });
  expect(await metaOf('blue', ALL, { ...LIMITS, maxImagePixels: 1 })).toMatchObject(unknown);
});
