import { readFileSync } from 'node:fs';
import { audioArtwork } from '@millrace/assembly';
import { ffmpeg, probed, runRobot, saved } from '@millrace/testing';
import sharp from 'sharp';
import { as, colorOf, photo, plainClip, tone } from '../../../test/montage.ts';
import robot from './robot.ts';

const [png, jpeg, mp3, wav] = await Promise.all([
  photo('cover.png', 'red'),
  photo('cover.jpg', 'blue'),
  tone('song.mp3', 400, 0.5),
  tone('song.wav', 400, 0.5),
]);

const run = (files, params) => runRobot(audioArtwork, robot, { params, files });
const extract = async (file) => (await run([file])).files[0];
const insert = async (file, image, params) =>
  (await run([as('audio', file), as('image', image)], { method: 'insert', ...params })).files[0];
const packetsOf = (path) => String(ffmpeg('-', `-i ${path} -map 0:a -c copy -f md5`));

test.each([
  ['mp3', png],
  ['flac', jpeg],
  ['m4a', png],
])(
  'a cover goes into %s and comes out as it was, and the sound is untouched',
  async (ext, image) => {
    const song = await tone(`song.${ext}`, 400, 0.5, { options: '-metadata title=Ode' });
    const covered = await insert(song, image);
    expect(covered).toMatchObject({ name: song.name, meta: { has_artwork: true, title: 'Ode' } });
    expect(packetsOf(covered.path)).toBe(packetsOf(saved(song.content)));
    const cover = await extract(covered);
    expect(cover).toMatchObject({ name: image.name.replace('cover', 'song'), mime: image.mime });
    expect(readFileSync(cover.path).equals(image.content)).toBe(true);
  },
);

test('a new cover replaces the old, and one of another format becomes a JPEG', async () => {
  const covered = await insert(await insert(mp3, png), await photo('new.webp', 'lime'));
  expect(probed(covered.path).streams).toHaveLength(2);
  const cover = await extract(covered);
  expect(cover.mime).toBe('image/jpeg');
  expect(colorOf([...(await sharp(cover.path).raw().toBuffer()).subarray(0, 3)])).toBe('green');
});

test('an MP4 keeps its video', async () => {
  const { name, meta } = await insert(await plainClip('a.mp4', 'red', 1, { hertz: 400 }), jpeg);
  expect([name, meta]).toMatchObject(['a.mp4', { has_artwork: true, video_codec: 'h264' }]);
});

test('a format that takes no cover is converted only on request', async () => {
  await expect(insert(wav, png)).rejects.toThrow(/"song\.wav" can't take a cover.*change_format/);
  const converted = await insert(wav, png, { change_format_if_necessary: true });
  expect(converted).toMatchObject({ name: 'song.mp3', meta: { has_artwork: true } });
  const lossless = await insert(wav, png, { preset: 'flac', ffmpeg: { metadata: 'artist=Choir' } });
  expect(lossless).toMatchObject({
    name: 'song.flac',
    meta: { has_artwork: true, artist: 'Choir' },
  });
});

test('no cover to extract is a warning, and none to insert an error', async () => {
  const warnings = [{ message: '"song.mp3" has no artwork.' }];
  expect(await run([mp3])).toMatchObject({ files: [], warnings });
  await expect(insert(mp3, wav)).rejects.toThrow('There is no cover for "song.mp3"');
  await expect(insert(mp3, { ...png, content: 'text' })).rejects.toThrow(
    `"cover.png" can't be a cover`,
  );
});
