import { readFileSync } from 'node:fs';
import { audioWaveform } from '@millrace/assembly';
import { H264, recorded, STEPS, runRobot } from '@millrace/testing';
import sharp from 'sharp';
import robot from './robot.ts';

const sound = await recorded('take.wav', STEPS);
const run = (params, file = sound) => runRobot(audioWaveform, robot, { params, files: [file] });

async function draw(params) {
  const [file] = (await run(params)).files;
  const { data, info } = await sharp(file.path)
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const at = (x, y) => [...data.subarray((y * info.width + x) * 4).subarray(0, 4)];
  const column = (x) => Array.from({ length: info.height }, (_, y) => at(x, y));
  return {
    ...file,
    at,
    column,
    alphas: new Set(data.filter((_, index) => index % 4 === 3)),
    heights: (...xs) => xs.map((x) => column(x).filter(([, , , alpha]) => alpha > 127).length),
  };
}

async function peaks(params) {
  const [file] = (await run({ format: 'json', ...params })).files;
  expect(file).toMatchObject({ name: 'take.json', mime: 'application/json' });
  return JSON.parse(readFileSync(file.path, 'utf8')).data;
}

test('by default it is a black PNG of 256x64 on a clear ground, true to scale', async () => {
  const picture = await draw({});
  expect(picture).toMatchObject({ name: 'take.png', meta: { width: 256, height: 64 } });
  expect(picture.heights(30, 96, 160, 230)).toEqual([2, 16, 2, 64]);
  expect(picture.at(230, 10)).toEqual([0, 0, 0, 255]);
});

test('size and colours', async () => {
  const colors = { center_color: 'ff0000ff', outer_color: '#0000ff', background_color: '00ff0080' };
  const { at, meta } = await draw({ width: 40, height: 201, ...colors });
  expect(meta).toMatchObject({ width: 40, height: 201 });
  expect(at(2, 2)).toEqual([0, 255, 0, 128]);
  expect(Math.min(at(36, 100)[0], at(36, 0)[2], at(36, 200)[2])).toBeGreaterThan(250);
});

test('edges are hard unless antialiasing is on', async () => {
  expect((await draw({ height: 50 })).alphas).toEqual(new Set([0, 255]));
  expect((await draw({ height: 50, antialiasing: 1 })).alphas.size).toBeGreaterThan(2);
});

test('bars have a width, a gap and ends', async () => {
  const bars = { style: 1, waveform_style: 'bars', width: 110, bar_width: 20, bar_gap: 10 };
  expect((await draw(bars)).heights(89, 90, 100, 109)).toEqual([0, 64, 64, 64]);
  const [edge, middle] = (await draw({ ...bars, bar_style: 'rounded' })).heights(90, 100);
  expect([edge < 56, middle]).toEqual([true, 64]);
});

test('compression changes the size of the file', async () => {
  expect((await draw({ compression: 0 })).size).toBeGreaterThan(10 * (await draw({})).size);
});

test('JSON has a peak for each column, of the part and at the scale asked for', async () => {
  const whole = await peaks({ width: 20 });
  expect([whole.length, whole[2], whole[7], whole[17]]).toEqual([20, 0, 0.25, 1]);
  expect(await peaks({ width: 2, start: 0.6, end: 0.9, amplitude_scale: 2 })).toEqual([0.5, 0.5]);
});

test('a spectrogram shows a tone at its time and frequency', async () => {
  const base = { style: 'spectrogram', color_map: 'green', width: 80, height: 80 };
  const linear = { ...base, frequency_scale: 'linear' };
  const light = ([red, green, blue]) => red + green + blue;
  const brightest = (line) => line.map(light).indexOf(Math.max(...line.map(light)));
  const near = (value) => expect.closeTo(value, -0.8);

  const picture = await draw(linear);
  expect(brightest(picture.column(70))).toEqual(near(70));
  expect(light(picture.at(10, 70))).toBeLessThan(light(picture.at(70, 70)) / 4);
  const band = { frequency_min: 500, frequency_max: 2500 };
  expect(brightest((await draw({ ...linear, ...band })).column(70))).toEqual(near(60));
  expect(brightest((await draw(base)).column(70))).toBeLessThan(50);
  expect(light((await draw({ ...linear, gain: 0.001 })).at(70, 70))).toBeLessThan(
    light(picture.at(70, 70)),
  );
  const { at } = await draw({ ...linear, orientation: 'vertical' });
  expect(brightest(Array.from({ length: 80 }, (_, x) => at(x, 70)))).toEqual(near(10));
});

test('a silent film is passed over with a warning', async () => {
  const film = await recorded('film.mp4', `-f lavfi -i color=d=0.2 ${H264}`);
  expect(await run({}, film)).toMatchObject({
    files: [],
    warnings: [{ message: expect.stringContaining('"film.mp4" has no sound') }],
  });
});

test.each([
  [{}, { ...sound, content: 'words' }, 'INVALID_INPUT_ERROR', '"take.wav" gives no waveform'],
  [{ start: 60 }, sound, 'INVALID_INPUT_ERROR', 'no sound'],
  [{ start: 2, end: 1 }, sound, 'ROBOT_VALIDATION_BASE_ERROR', '"end"'],
  [{ style: 'spectrogram', format: 'json' }, sound, 'ROBOT_VALIDATION_BASE_ERROR', 'an image'],
])('%j is refused (%#)', async (params, file, code, mention) => {
  await expect(run(params, file)).rejects.toMatchObject({
    code,
    message: expect.stringContaining(mention),
  });
});
