import { videoMerge } from '@millrace/assembly';
import { ffmpeg, frameAt, probed, recorded, runRobot, saved } from '@millrace/testing';
import { serveHttp, uploaded } from '@millrace/testing';
import sharp from 'sharp';
import {
  as,
  colorOf,
  listen,
  META,
  near,
  NO_META,
  photo,
  plainClip,
  story,
  tone,
  watch,
} from '../../../test/montage.ts';
import robot from './robot.ts';

const [red, green, blue, song, jingle, film, silent] = await Promise.all([
  photo('1.png', 'red'),
  photo('2.jpg', 'lime'),
  photo('10.webp', 'blue'),
  tone('song.wav', 800, 3),
  tone('jingle.wav', 1200, 0.4),
  plainClip('film.mp4', 'yellow', 1, { hertz: 400 }),
  recorded(
    'silent.mp4',
    "-f lavfi -i color=cyan:s=64x36:r=10:d=1,drawbox=c=magenta:t=fill:enable='gte(t,0.5)'",
  ),
]);
const photos = [blue, red, green].map((file) => as('image', file));

const run = (files, params, more) =>
  runRobot(videoMerge, robot, { params: { ...NO_META, ...params }, files, ...more });
const merge = async (files, params) => (await run(files, params)).files[0];
const tonesAt = (path, ...seconds) => {
  const sound = listen(path);
  return seconds.map((second) => sound.tonesAt(second));
};

describe('a slideshow', () => {
  test('shows each image for 5 seconds, in the order of their names', async () => {
    const file = await merge(photos, META);
    expect(file).toMatchObject({ name: '1.mp4', meta: { width: 64, height: 36, duration: 15 } });
    expect(probed(file.path)).toMatchObject({ video: { pix_fmt: 'yuv420p' }, audio: undefined });
    expect(story(file.path)).toBe('red 125, green 125, blue 125');
  });

  test.each([
    [{ framerate: 10 }, 'red 3, green 3, blue 3'],
    [{ framerate: 5, sort_by: 'import_order' }, 'blue 5, red 5, green 5'],
    [{ framerate: '5/2', duration: '1.8' }, 'red 10, green 10, blue 10, red 10, green 5'],
    [{ framerate: 1, image_durations: [0.2, 0.4] }, 'red 5, green 10, blue 25'],
    [{ image_durations: [0.2, 0.4, 0.2], duration: 2 }, 'red 5, green 10, blue 35'],
    [
      { image_durations: [0.2, 0.4, 0.2], duration: 1, loop: true },
      'red 5, green 10, blue 5, red 5',
    ],
  ])('with %j', async (params, expected) => {
    expect(story((await merge(photos, params)).path)).toBe(expected);
  });

  test('repeats until its delayed audio ends', async () => {
    const { path } = await merge([as('audio', song), ...photos], {
      framerate: 1,
      audio_delay: 0.6,
    });
    expect(story(path)).toBe('red 25, green 25, blue 25, red 15');
    expect(listen(path).onsets()).toEqual([expect.closeTo(0.6, 2)]);
    expect(probed(path).audio.duration).toBeCloseTo(3.6, 2);
  });

  test('crossfades', async () => {
    const params = { framerate: 1, transition: 'crossfade', transition_duration: 0.4 };
    const frames = watch((await merge(photos, params)).path);
    expect(frames).toHaveLength(55);
    expect([20, 35, 54].map((at) => frames[at])).toEqual([
      near(127, 127, 0),
      near(0, 127, 127),
      near(0, 0, 255),
    ]);
  });

  test('takes hundreds of photos of any format, size and orientation', async () => {
    // Stored with its left half red, and shown with that half on top.
    const sideways = await sharp({
      create: { width: 20, height: 80, channels: 3, background: 'blue' },
    })
      .extend({ left: 20, background: 'red' })
      .withMetadata({ orientation: 6 })
      .jpeg()
      .toBuffer();
    const grey = await sharp(red.content)
      .negate({ alpha: false })
      .toColourspace('b-w')
      .png()
      .toBuffer();
    const kinds = await Promise.all([
      photo('a.tiff', 'yellow', 301, 77),
      uploaded('b.jpg', sideways),
      photo('c.png', '#ff000000', 5, 9),
      photo('d.gif', 'cyan', 500, 400),
      uploaded('e.png', grey),
    ]);
    const files = Array.from({ length: 200 }, (_, at) => ({ ...kinds[at % 5], name: `IMG_${at}` }));
    const params = {
      framerate: 25,
      width: 64,
      height: 36,
      background: '#ff00ff',
      resize_strategy: 'fillcrop',
    };
    const { path } = await merge(files.toReversed(), params);
    const round = ['yellow', 'red', 'magenta', 'cyan', 'white'];
    expect(watch(path, 0.8, 0.2).map(colorOf)).toEqual(Array(40).fill(round).flat());
  });

  test.each([
    ['pad', [80, 80], 'white'],
    ['fit', [80, 44], 'red'],
    ['min_fit', [142, 80], 'red'],
  ])('is resized by %s', async (resize_strategy, size, corner) => {
    const params = { width: 80, height: 80, resize_strategy, background: 'white', duration: 0.2 };
    const { width, height, colorAt } = frameAt((await merge([red], params)).path);
    expect([[width, height], colorAt(1, 1)]).toEqual([size, corner]);
  });

  test("is no larger than 1920 pixels by itself, and has a preset's size otherwise", async () => {
    const wide = await photo('wide.png', 'red', 3840, 64);
    expect((await merge([wide], { duration: 0.1, ...META })).meta).toMatchObject({
      width: 1920,
      height: 32,
    });
    const { meta } = await merge([wide], { duration: 0.1, preset: 'iphone', ...META });
    expect(meta).toMatchObject({ width: 480, height: 320 });
  });

  test('may be a GIF that a filter moves', async () => {
    const options = { f: 'gif', pix_fmt: 'rgb24', vf: "negate=enable='gte(t,0.4)', loop = -1" };
    const file = await merge([red], { duration: 1, ffmpeg: options });
    expect(file.mime).toBe('image/gif');
    expect(story(file.path)).toBe('red 10, cyan 15');
  });

  test('takes its image from image_url, through the outbound guard', async () => {
    const image_url = await serveHttp((_, response) => response.end(blue.content));
    const { files } = await run([jingle], { image_url }, { outboundAllow: ['127.0.0.1'] });
    expect([files[0].name, story(files[0].path)]).toEqual(['jingle.mp4', 'blue 10']);
    await expect(run([jingle], { image_url })).rejects.toThrow('MILLRACE_OUTBOUND_ALLOW');
  });
});

describe('a video with audio', () => {
  test('keeps its own sound under it, and its last frame until the audio ends', async () => {
    const { path } = await merge([as('audio', song), as('video', film)]);
    expect(story(path)).toBe('yellow 30');
    expect(tonesAt(path, 0.5, 2.5)).toEqual([[400, 800], [800]]);
  });

  test('has its sound replaced, and silence after the audio', async () => {
    const { path } = await merge([film, jingle], { replace_audio: true, audio_delay: 0.2 });
    expect(story(path)).toBe('yellow 10');
    expect(tonesAt(path, 0.1, 0.4, 0.8)).toEqual([[], [1200], []]);
  });

  test('loops whichever is shorter', async () => {
    const { path } = await merge([silent, song], { loop: true });
    expect(story(path)).toBe(Array(3).fill('cyan 5, magenta 5').join(', '));
    const both = await merge([film, jingle], { loop: true, duration: 2.5 });
    expect(tonesAt(both.path, 2.3)).toEqual([[400, 1200]]);
  });

  test("ends with the shorter under ffmpeg's shortest", async () => {
    const { meta } = await merge([silent, song], { ffmpeg: { shortest: true }, ...META });
    expect(meta.duration).toBeCloseTo(1, 1);
  });

  test('is copied if the options say so', async () => {
    const { path } = await merge([film, song], { replace_audio: true, ffmpeg: { 'c:v': 'copy' } });
    const packetsOf = (video) => String(ffmpeg('-', `-i ${video} -map 0:v -c copy -f md5`));
    expect(packetsOf(path)).toBe(packetsOf(saved(film.content)));
    expect(tonesAt(path, 0.5)).toEqual([[800]]);
  });

  test('may take it from another video', async () => {
    const { path } = await merge([as('audio', film), as('video', silent)]);
    expect([story(path), tonesAt(path, 0.5)]).toEqual(['cyan 5, magenta 5', [[400]]]);
  });
});

test('rolls go around the rest, with their own sound and without the audio', async () => {
  const files = [
    as('post_roll', blue),
    as('audio', song),
    as('base', silent),
    as('pre_roll', film),
  ];
  const { path } = await merge(files, { duration: 1.5, framerate: 2, replace_audio: true });
  expect(story(path)).toBe('yellow 10, cyan 5, magenta 10, blue 5');
  expect(tonesAt(path, 0.5, 1.1, 2.4, 2.8)).toEqual([[400], [800], [800], []]);
});

test('vstack shows inputs one above the other, each in its own shape', async () => {
  const square = await plainClip('wide.mp4', 'blue', 2, { hertz: 1200, size: '128x128' });
  const { path, meta } = await merge([film, silent, square], { vstack: true, ...META });
  expect(meta).toMatchObject({ width: 64, height: 136 });
  expect([0.1, 0.4, 0.8].map((y) => story(path, 0.5, y))).toEqual([
    'yellow 20',
    'cyan 5, magenta 15',
    'blue 20',
  ]);
  expect(tonesAt(path, 0.5, 1.5)).toEqual([[400, 1200], [1200]]);

  const boxed = await merge([red, film], { vstack: true, width: 64, height: 36 });
  expect([story(boxed.path, 0.5, 0.2), story(boxed.path, 0.1)]).toEqual(['red 25', 'black 25']);
});

test("with filter_complex the arrangement is the user's", async () => {
  const options = { filter_complex: '[0:v][1:v]hstack[v]', map: ['[v]', '0:a'] };
  const { path, meta } = await merge([film, silent], { ffmpeg: options, ...META });
  expect(meta).toMatchObject({ width: 128, height: 36, audio_codec: 'aac' });
  expect([story(path, 0.2), story(path, 0.8)]).toEqual(['yellow 10', 'cyan 5, magenta 5']);
});

test.each([
  ['audio alone', [song], {}, 'There is no video or image to merge "song.wav" with.'],
  [
    'a broken photo',
    [red, { ...green, content: green.content.subarray(0, 99) }],
    {},
    `"2.jpg" can't be used`,
  ],
  ['endless changes', photos, { framerate: 25, duration: 86_400 }, 'more than 100000 times'],
  ['too many rows', Array(17).fill(red), { vstack: true }, 'at most 16'],
  ['a rate of nothing', photos, { framerate: '1/0' }, 'images a second'],
])('%s is refused', async (_, files, params, message) => {
  await expect(run(files, params)).rejects.toMatchObject({
    name: 'AssemblyError',
    message: expect.stringContaining(message),
  });
});
