import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filePreview } from '@millrace/assembly';
import { H264, recorded, runRobot, tempDir } from '@millrace/testing';
import { chromium } from 'playwright-core';
import robot from '../robot.ts';

const COLORS = { red: [255, 0, 0], lime: [0, 255, 0], blue: [0, 0, 255], white: [255, 255, 255] };

/** A second each of red, lime and blue, with a stripe that moves so that no two frames are alike. */
const seconds = ['red', 'lime', 'blue'].map((color) => `color=${color}:s=64x24:d=1:r=20[${color}]`);
const graph = `${seconds.join(';')};[red][lime][blue]concat=3[a];testsrc2=s=64x8:d=3:r=20,noise=alls=99:allf=t[b];[a][b]vstack`;
const video = await recorded('film.mp4', `-filter_complex ${graph} ${H264}`);

let browser, page;
beforeAll(async () => {
  const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  browser = await chromium.launch({ executablePath });
  page = await browser.newPage();
  // `ImageDecoder` is for secure contexts, which a local file is and a blank page isn't.
  const blank = join(tempDir(), 'blank.html');
  writeFileSync(blank, '');
  await page.goto(`file://${blank}`);
});
afterAll(() => browser.close());

/** Runs in the browser, the one decoder that plays all four formats. */
async function play({ bytes, type }) {
  const decoder = new ImageDecoder({ data: new Uint8Array(bytes), type });
  await Promise.all([decoder.tracks.ready, decoder.completed]);
  const { frameCount, repetitionCount } = decoder.tracks.selectedTrack;
  const frames = [];
  for (let frameIndex = 0; frameIndex < frameCount; frameIndex++) {
    const { image } = await decoder.decode({ frameIndex });
    const { displayWidth: width, displayHeight: height, duration } = image;
    const context = new OffscreenCanvas(width, height).getContext('2d');
    context.drawImage(image, 0, 0);
    const at = (x, y) => [...context.getImageData(x, y, 1, 1).data];
    frames.push({ size: `${width}x${height}`, duration, middle: at(30, 24), corner: at(1, 1) });
  }
  return { frames, loops: repetitionCount > 0 };
}

function nameOf(pixel) {
  const isNear = (color) => color.every((value, index) => Math.abs(value - pixel[index]) < 24);
  return pixel[3] === 0 ? 'clear' : Object.keys(COLORS).find((name) => isNear(COLORS[name]));
}

async function clip(params, { file = video, limits = {} } = {}) {
  const { files, warnings } = await runRobot(filePreview, robot, {
    params: { width: 61, height: 61, strategy: { video: ['clip'] }, ...params },
    files: [file],
    limits,
  });
  const [{ path, mime, name, meta }] = files;
  const { frames, loops } = await page.evaluate(play, {
    bytes: [...readFileSync(path)],
    type: mime,
  });
  return {
    ...{ name, meta, warnings, loops, size: frames[0].size, corner: nameOf(frames[0].corner) },
    milliseconds: frames[0].duration / 1000,
    colors: frames.map(({ middle }) => nameOf(middle)).join(' '),
  };
}

test('by default a clip is a looping WebP of five frames a second, from the second second', async () => {
  expect(await clip({})).toMatchObject({
    name: 'film.webp',
    meta: { width: 61, height: 61, preview_strategy: 'clip' },
    loops: true,
    milliseconds: 200,
    colors: 'lime lime lime lime lime blue blue blue blue blue',
  });
});

describe.each([
  ['webp', 'film.webp', 'clear'],
  ['gif', 'film.gif', 'clear'],
  ['apng', 'film.png', 'clear'],
  ['avif', 'film.avif', 'white'],
])('%s', (clip_format, name, clearCorner) => {
  test('has its offset, duration, frame rate and background, and loops', async () => {
    const params = { clip_offset: 0.5, clip_duration: 1, clip_framerate: 4, background: '#0000ff' };
    expect(await clip({ clip_format, ...params })).toMatchObject({
      name,
      warnings: [],
      ...(clip_format !== 'apng' && { meta: { frame_count: 4 } }),
      size: '61x61',
      milliseconds: 250,
      colors: 'red red lime lime',
      corner: 'blue',
      loops: true,
    });
  });

  test('plays once, on a clear background where it can', async () => {
    const params = { clip_format, clip_loop: false, clip_duration: 0.4, background: '#00000000' };
    expect(await clip(params)).toMatchObject({ loops: false, corner: clearCorner });
  });
});

test('an offset past the end gives the end', async () => {
  expect((await clip({ clip_offset: 60, clip_duration: 0.6 })).colors).toBe('blue blue blue');
});

test.each(['webp', 'avif'])('a video of one frame gives a %s', async (clip_format) => {
  const file = await recorded('a.mp4', `-f lavfi -i color=red:s=64x32:r=30 -frames 1 ${H264}`);
  expect((await clip({ clip_format }, { file })).colors).toBe('red');
});

test('the resize strategy applies', async () => {
  expect(await clip({ resize_strategy: 'fillcrop' })).toMatchObject({
    size: '61x61',
    corner: 'lime',
  });
});

test('all frames together count against the pixel limit', async () => {
  await expect(clip({}, { limits: { maxImagePixels: 30_000 } })).rejects.toThrow(
    '10 frames of 61x61',
  );
});
