import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '@millrace/testing';
import { AUDIO, ffmpeg, LIMITS, NEVER, saved, VIDEO } from '../../test/fixtures.ts';
import { MediaError } from '../media-file.ts';
import { ffmpegOutput } from './ffmpeg.ts';

const FRAME_BYTES = 64 * 48;
const GREY = ['-pix_fmt', 'gray', '-f', 'rawvideo', 'pipe:1'];
const video = await saved(ffmpeg(VIDEO, 'mp4'));

function decode(inputs, { args = GREY, limits = LIMITS, maxBytes = 1e6 } = {}) {
  return ffmpegOutput({ inputs, args, subject: 'a', limits, signal: NEVER }, maxBytes);
}

test('each input has its own options', async () => {
  const inputs = ['0.3', '0.5'].map((seconds) => ({ path: video, options: ['-t', seconds] }));
  const frames = await decode(inputs, { args: ['-filter_complex', 'concat', ...GREY] });
  expect(frames.length / FRAME_BYTES).toBe(8);
});

test('a format outside the list is read only when it is named', async () => {
  const path = await saved(ffmpeg(`${VIDEO} -frames 1`, 'bmp'));
  await expect(decode([{ path }])).rejects.toThrow('not on whitelist');
  expect(await decode([{ path, format: 'bmp_pipe' }])).toHaveLength(FRAME_BYTES);
});

test('a playlist as the second input does not open the file beside it', async () => {
  const dir = tempDir();
  writeFileSync(join(dir, 'neighbour.wav'), ffmpeg(AUDIO, 'wav'));
  writeFileSync(join(dir, 'list'), 'ffconcat version 1.0\nfile neighbour.wav\n');
  await expect(decode([{ path: video }, { path: join(dir, 'list') }])).rejects.toThrow('whitelist');
});

test('output and pixels are bounded', async () => {
  await expect(decode([{ path: video }], { maxBytes: 5000 })).rejects.toThrow('than 5000 bytes');
  const limits = { ...LIMITS, maxImagePixels: 1000 };
  await expect(decode([{ path: video }], { limits })).rejects.toThrow('max pixel count 1000');
});

test('a failure gives its cause and no path', async () => {
  const error = await decode([{ path: await saved('words') }]).catch((error) => error);
  expect(error).toBeInstanceOf(MediaError);
  expect(error.message).toBe('ffmpeg failed (Invalid data found when processing input)');
});
