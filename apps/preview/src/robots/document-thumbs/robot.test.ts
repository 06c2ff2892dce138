import { documentThumbs } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';
import sharp from 'sharp';
import { docx, lockedPdf, pdf, pptx, QUARTERS } from '../../../test/documents.ts';
import robot from './robot.ts';

const filled = (color, entries) => ({ draw: `${color} rg 0 0 200 200 re f`, entries });
const BOOK = pdf([filled('1 0 0'), filled('0 1 0'), filled('0 0 1', '/MediaBox[0 0 100 200]')]);
const FRAMED = pdf([{ draw: `.2 0 0 .2 30 60 cm ${QUARTERS}` }]);

async function thumbs(file, params = {}, limits = {}) {
  return (await runRobot(documentThumbs, robot, { files: [file], params, limits })).files;
}

/** The size, and the colours at points that are given as shares of it. */
async function look({ path }, points = [[0.5, 0.5]], page = 0) {
  const { data, info } = await sharp(path, { page })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const colors = points.map(([x, y]) => {
    const at = 4 * (Math.floor(y * info.height) * info.width + Math.floor(x * info.width));
    const digits = [...data.subarray(at, at + 3)].map((value) =>
      Math.round(value / 17).toString(16),
    );
    return data[at + 3] === 0 ? 'clear' : digits.join('');
  });
  return `${info.width}x${info.height} ${colors.join(' ')}`;
}
const CORNERS = [
  [0.03, 0.06],
  [0.97, 0.06],
  [0.03, 0.94],
  [0.97, 0.94],
];

it('draws every page in order, at its own size', async () => {
  const files = await thumbs(BOOK);
  expect(files.map(({ name, meta }) => [name, meta.thumb_index])).toEqual([
    ['paper-1.png', 0],
    ['paper-2.png', 1],
    ['paper-3.png', 2],
  ]);
  expect(await Promise.all(files.map((file) => look(file)))).toEqual([
    '200x100 f00',
    '200x100 0f0',
    '100x200 00f',
  ]);
});

it('draws one page, or a range that stops at the last', async () => {
  const [second, ...others] = await thumbs(BOOK, { page: '2', format: 'jpeg' });
  expect([second.name, second.mime, await look(second), others]).toEqual([
    'paper.jpg',
    'image/jpeg',
    '200x100 0f0',
    [],
  ]);
  const range = await thumbs(BOOK, { page_range: '2-20' }, { maxDocumentPages: 2 });
  expect(range.map(({ meta }) => meta.thumb_index)).toEqual([1, 2]);
});

it.each([
  [{}, '40x20 f00 0f0 00f ff0'],
  [{ trim_whitespace: false }, '200x100 fff fff fff fff'],
  [{ density: '144x288' }, '80x80 f00 0f0 00f ff0'],
  [{ width: 400, height: 400, resize_strategy: 'fit' }, '400x200 f00 0f0 00f ff0'],
  [{ width: 4400, height: 40, resize_strategy: 'stretch' }, '4400x40 f00 0f0 00f ff0'],
  [{ width: 90, height: 90, resize_strategy: 'fillcrop' }, '90x90 f00 0f0 00f ff0'],
  [{ width: 90, height: 90, background: 'magenta' }, '90x90 f0f f0f f0f f0f'],
  [{ width: 90, height: 90, background: '#00000000' }, '90x90 clear clear clear clear'],
  [{ colorspace: 'Gray' }, '40x20 777 ddd 444 fff'],
])('honours %j', async (params, expected) => {
  expect(await look((await thumbs(FRAMED, params))[0], CORNERS)).toBe(expected);
});

it('draws the crop box unless it is told not to', async () => {
  const file = pdf([{ draw: QUARTERS, entries: '/CropBox[100 0 200 50]' }]);
  expect(await look((await thumbs(file))[0], CORNERS)).toBe('100x50 ff0 ff0 ff0 ff0');
  expect(await look((await thumbs(file, { pdf_use_cropbox: false }))[0], CORNERS)).toBe(
    '200x100 f00 0f0 00f ff0',
  );
});

it('keeps a blank page whole', async () => {
  expect(await look((await thumbs(pdf([{}])))[0])).toBe('200x100 fff');
});

it('makes one looping GIF in the size of the first page', async () => {
  const [gif, ...others] = await thumbs(BOOK, {
    format: 'gif',
    delay: 25,
    background: '#00000000',
  });
  expect([gif.name, others]).toEqual(['paper.gif', []]);
  expect(await sharp(gif.path).metadata()).toMatchObject({
    pages: 3,
    delay: [250, 250, 250],
    loop: 0,
  });
  const frames = await Promise.all(
    [0, 1, 2].map((page) =>
      look(
        gif,
        [
          [0.1, 0.5],
          [0.5, 0.5],
        ],
        page,
      ),
    ),
  );
  expect(frames).toEqual(['200x100 f00 f00', '200x100 0f0 0f0', '200x100 clear 00f']);
});

it('draws office files', async () => {
  const slides = await thumbs(pptx(), { width: 40, height: 20 });
  expect(await Promise.all(slides.map((file) => look(file)))).toEqual(['40x20 00f', '40x20 0f0']);
  expect(await thumbs(docx(['a', 'b', 'c']), { page: 2 })).toMatchObject([
    { meta: { thumb_index: 1 } },
  ]);
});

it.each([
  [lockedPdf(), {}, {}, `"paper.pdf" can't be drawn: the PDF needs a password.`],
  [BOOK, { page: 4 }, {}, 'it has no page 4, and ends at page 3'],
  [BOOK, {}, { maxDocumentPages: 2 }, 'more than 2 pages (MILLRACE_MAX_DOCUMENT_PAGES)'],
  [BOOK, { density: 2400, format: 'gif' }, { maxImagePixels: 1e6 }, 'MILLRACE_MAX_IMAGE_PIXELS'],
])('refuses bad input (%#)', async (file, params, limits, message) => {
  await expect(thumbs(file, params, limits)).rejects.toMatchObject({
    code: 'INVALID_INPUT_ERROR',
    message: expect.stringContaining(message),
  });
});

it.each([
  [{ page_range: '3-1' }, 'a range of pages'],
  [{ density: 'high' }, 'dots per inch'],
  [{ page: 1, page_range: '1-2' }, 'not both'],
])('refuses %j', async (params, message) => {
  await expect(thumbs(BOOK, params)).rejects.toThrow(message);
});
