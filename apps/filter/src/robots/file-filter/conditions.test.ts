import { fileFilter } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';
import robot from './robot.ts';

const FILES = [
  {
    name: 'wide.JPG',
    content: 'x'.repeat(720),
    mime: 'image/jpeg',
    meta: { width: 120, height: 80, keywords: ['Bridge', 'River'] },
  },
  {
    name: 'tall.gif',
    content: 'x'.repeat(1024),
    mime: 'image/gif',
    meta: { width: 60, height: 100, keywords: [] },
  },
  {
    name: 'song.mp3',
    content: 'x'.repeat(1025),
    mime: 'audio/mpeg',
    meta: { audio_bitrate: 256_000, audio_samplerate: 44_100 },
  },
];

const filter = (params, file) => runRobot(fileFilter, robot, { params, files: [file] });

async function passing(params) {
  const results = await Promise.all(FILES.map((file) => filter(params, file)));
  return results.flatMap(({ files }) => files.map(({ basename }) => basename)).join(' ');
}

test.each([
  ['${file.ext}', '==', 'jpg', 'wide'],
  ['${file.size}', '==', '720', 'wide'],
  ['${file.size}', '!=', '720', 'tall song'],
  ['${file.ext}', '===', 'jpg', 'wide'],
  ['${file.size}', '===', '720', ''],
  ['${file.ext}', '!==', 'jpg', 'tall song'],
  ['${file.size}', '!==', '720', 'wide tall song'],
  ['${file.size}', '<', '1024', 'wide'],
  ['${file.size}', '<=', '1024', 'wide tall'],
  ['${file.size}', '>', 1024, 'song'],
  ['${file.size}', '>=', 1024, 'tall song'],
  ['720', '>=', '${file.size}', 'wide'],
  ['${file.meta.width}', '>', '${file.meta.height}', 'wide'],
  ['${file.meta.audio_bitrate}', '<=', '256000', 'song'],
  ['${file.meta.audio_samplerate}', '>=', '44100', 'song'],
  ['${file.width}', '>', 0, ''],
  ['${file.meta.width}', '==', '', 'song'],
  ['${file.mime}', 'regex', 'IMAGE', 'wide tall'],
  ['${file.mime}', '!regex', 'IMAGE', 'song'],
  ['${file.meta.keywords}', 'includes', 'Bridge', 'wide'],
  ['${file.meta.keywords}', '!includes', 'Bridge', 'tall song'],
  ['${file.meta.keywords}', 'empty', '', 'tall song'],
  ['${file.meta.keywords}', '!empty', '', 'wide'],
])('[%j, %j, %j] accepts "%s"', async (left, operator, right, names) => {
  expect(await passing({ accepts: [[left, operator, right]] })).toBe(names);
});

test.each([
  ['${file.meta.width > file.meta.height}', 'wide', 'tall song'],
  ['${file.size <= 720}', 'wide', 'tall song'],
  ['${/image/.test(file.mime)}', 'wide tall', 'song'],
  ['${Math.max(file.meta.width, file.meta.height) > 100}', 'wide', 'tall song'],
])('%s accepts "%s", and as declines leaves "%s"', async (script, accepted, left) => {
  expect(await passing({ accepts: script })).toBe(accepted);
  expect(await passing({ declines: script })).toBe(left);
});

test('error_on_decline fails only for a declined file, with the default message', async () => {
  const params = { declines: [['${file.size}', '>', '1024']], error_on_decline: true };
  expect((await filter(params, FILES[1])).files).toHaveLength(1);
  await expect(filter(params, FILES[2])).rejects.toMatchObject({
    code: 'FILE_FILTER_DECLINED_FILE',
    message: 'One of your files was declined',
  });
});
