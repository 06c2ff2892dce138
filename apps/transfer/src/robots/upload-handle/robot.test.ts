import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { uploadHandle } from '@millrace/assembly';
import { runRobot, tempDir } from '@millrace/testing';
import sharp from 'sharp';
import robot from './robot.ts';

const wav = execFileSync('ffmpeg', '-v error -f lavfi -i sine=d=1 -f wav -'.split(' '));
const jpeg = await sharp({ create: { width: 30, height: 20, channels: 3, background: 'red' } })
  .jpeg()
  .toBuffer();

const handle = (name, content) => runRobot(uploadHandle, robot, { files: [{ name, content }] });

test('an upload goes on unchanged, with the type and metadata of its content', async () => {
  const { files, warnings } = await handle('photo.txt', jpeg);
  expect(files).toMatchObject([
    { name: 'photo.txt', mime: 'image/jpeg', type: 'image', meta: { width: 30, height: 20 } },
  ]);
  expect(files[0].id).toBe(files[0].original_id);
  expect(readFileSync(files[0].path).equals(jpeg)).toBe(true);
  expect(warnings).toEqual([]);
});

test('audio is probed where storage keeps it', async () => {
  const { files } = await handle('voice', wav);
  expect(files).toMatchObject([{ type: 'audio', meta: { duration: 1, bit_depth: 16 } }]);
});

test('an empty file goes on', async () => {
  expect(await handle('empty.txt', '')).toMatchObject({
    files: [{ size: 0, mime: 'text/plain' }],
    warnings: [],
  });
});

test('a file whose metadata is unreadable goes on with a warning', async () => {
  const { files, warnings } = await handle('cut.jpg', jpeg.subarray(0, 40));
  expect(files).toMatchObject([{ mime: 'image/jpeg', meta: { width: null } }]);
  expect(warnings).toMatchObject([{ message: expect.stringMatching(/"cut.jpg".*cut short/) }]);
});

test('without ffprobe, audio goes on with a warning that says how to install it', async () => {
  const { PATH } = process.env;
  process.env.PATH = tempDir();
  const { files, warnings } = await handle('voice.wav', wav).finally(
    () => (process.env.PATH = PATH),
  );
  expect(files).toMatchObject([{ mime: 'audio/wav', meta: { duration: null } }]);
  expect(warnings).toMatchObject([
    { message: expect.stringContaining('`millrace doctor --install`') },
  ]);
});
