import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { tempDir } from '@millrace/testing';
import { AUDIO, ffmpeg, LIMITS, mediaFile, NEVER } from '../../test/fixtures.ts';
import { probe } from './probe.ts';

const fileAt = (path) => ({ ...mediaFile('a.mp4', ''), localPath: async () => path });

/** ffprobe waits on it for as long as nothing is written. */
function pipe() {
  const path = join(tempDir(), 'pipe');
  execFileSync('mkfifo', [path]);
  return path;
}

test('a probe ends at its deadline', async () => {
  const limits = { ...LIMITS, probeTimeoutMs: 200 };
  await expect(probe({ file: fileAt(pipe()), limits, signal: NEVER })).rejects.toMatchObject({
    code: 'INTERNAL_COMMAND_TIMEOUT',
    message: expect.stringContaining('"a.mp4"'),
  });
});

test('an abort kills the process', async () => {
  const path = pipe();
  const controller = new AbortController();
  const probing = probe({ file: fileAt(path), limits: LIMITS, signal: controller.signal });
  const writer = await open(path, 'w');
  controller.abort(new Error('cancelled'));
  await expect(probing).rejects.toThrow('cancelled');
  await expect(writer.write('x')).rejects.toMatchObject({ code: 'EPIPE' });
  await writer.close();
});

test('a playlist does not open the file beside it', async () => {
  const dir = tempDir();
  writeFileSync(join(dir, 'neighbour.wav'), ffmpeg(AUDIO, 'wav'));
  writeFileSync(join(dir, 'list'), 'ffconcat version 1.0\nfile neighbour.wav\n');
  const probing = probe({ file: fileAt(join(dir, 'list')), limits: LIMITS, signal: NEVER });
  await expect(probing).rejects.toThrow('not on whitelist');
});
