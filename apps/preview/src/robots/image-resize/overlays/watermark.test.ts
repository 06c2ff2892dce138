import { serveHttp } from '@millrace/testing';
import { animation, flat, resized } from '../../../../test/images.ts';
import { imageFile } from '../../../../test/previews.ts';

const page = await imageFile(flat('white', 80, 80));
const mark = await imageFile(flat('red', 40, 30));
const marked = async (params, file = page, used = mark) =>
  resized(file, params, { helpers: [{ ...(await used), role: 'watermark' }] });

const origin = await serveHttp(({ url }, response) => {
  if (url === '/mark') response.end(mark.content);
  else if (url === '/page') response.end('<html><body>Log in</body></html>');
  else if (url === '/moved') response.writeHead(302, { location: '/mark' }).end();
  else if (url !== '/silent') response.writeHead(404).end();
});
const fetched = (path, call = {}) =>
  resized(page, { watermark_url: origin + path }, { outboundAllow: ['127.0.0.1'], ...call });

test.each([
  [{}, [20, 25, 40, 30]],
  [
    { watermark_position: 'top-left', watermark_x_offset: 3, watermark_y_offset: 4 },
    [3, 4, 40, 30],
  ],
  [
    { watermark_position: ['bottom-right'], watermark_x_offset: 3, watermark_y_offset: 4 },
    [37, 46, 40, 30],
  ],
  [{ watermark_position: 'left', watermark_x_offset: -10 }, [0, 25, 30, 30]],
  [{ watermark_x_offset: 500 }, null],
  [{ watermark_size: '25%' }, [30, 32, 20, 15]],
  [{ watermark_size: '25%', watermark_resize_strategy: 'stretch' }, [30, 30, 20, 20]],
  [{ watermark_size: '50%', width: 40 }, [10, 12, 20, 15]],
  [{ width: 20 }, [0, 0, 20, 20]],
  [{ watermark_repeat_x: true }, [0, 25, 80, 30]],
  [{ watermark_repeat_y: true }, [20, 0, 40, 80]],
])('%j puts the mark at %j', async (params, box) => {
  expect((await marked(params)).boxOf('red')).toEqual(box);
});

test('repeats line up with the first copy', async () => {
  const dot = imageFile(
    flat('red', 10, 10, 4).extend({ right: 20, bottom: 20, background: '#00000000' }),
  );
  const result = await marked({ watermark_repeat_x: true, watermark_repeat_y: true }, page, dot);
  expect(result.colors([0, 0], [25, 25], [55, 55], [24, 25], [35, 25])).toBe(
    'red red red white white',
  );
});

test('opacity lets the picture show through', async () => {
  expect((await marked({ watermark_opacity: 0.5 })).at(40, 40)).toEqual([
    255,
    expect.closeTo(128, -0.5),
    expect.closeTo(128, -0.5),
    255,
  ]);
});

test('the mark keeps its colours on a grey or negated picture', async () => {
  const grey = imageFile(flat('white', 80, 80).toColourspace('b-w'));
  expect((await marked({}, grey)).colors([40, 40], [2, 2])).toBe('red white');
  expect((await marked({ negate: true })).colors([40, 40], [2, 2])).toBe('red black');
});

test('every frame is marked, and an overhang stays out of the next', async () => {
  const params = { watermark_position: 'top', watermark_y_offset: 10 };
  const result = await marked(params, animation(['blue', 'yellow']));
  expect(result.colors([9, 5], [9, 15], [9, 25], [9, 35])).toBe('blue red yellow red');
});

test.each(['/mark', '/moved'])('a mark is fetched from %s', async (path) => {
  expect((await fetched(path)).boxOf('red')).toEqual([20, 25, 40, 30]);
});

test.each([
  ['/mark', { outboundAllow: [] }, 'add it to MILLRACE_OUTBOUND_ALLOW'],
  ['/gone', {}, 'status 404'],
  ['/moved', { limits: { maxRedirects: 0 } }, 'status 302'],
  ['/mark', { limits: { maxImportBytes: 50 } }, 'more than 50 bytes'],
  ['/silent', { limits: { probeTimeoutMs: 200 } }, 'more than 0.2 s'],
  ['/page', {}, 'the watermark is unusable: there is no decoder for text/html'],
])('%s with %j fails the job', async (path, call, cause) => {
  await expect(fetched(path, call)).rejects.toMatchObject({
    code: 'IMAGE_RESIZE_ERROR',
    message: expect.stringContaining(cause),
  });
});
