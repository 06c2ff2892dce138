import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { AssemblyStatus } from '@millrace/assembly';
import { exec } from '../corpus.ts';
import { interleave, timeMs, type Case, type Row } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace } from '../millrace.ts';

const STEPS = { small: { robot: '/file/preview', format: 'jpg' } };

const ffmpeg = (...args: string[]): Promise<unknown> =>
  exec('ffmpeg', ['-v', 'error', '-y', ...args]);

/** Ours is the assembly's time from its last byte to its end: the peer has no upload either. */
async function compare(url: string, video: string, minutes: number): Promise<Row> {
  const body = await formOf(STEPS, [['video.mp4', await readFile(video)]]);
  const ours = async (): Promise<number> => {
    const reply = await post(`${url}/assemblies?wait=true`, body);
    if (resultsOf(reply, 'small', 1)[0]?.meta.preview_strategy !== 'frame')
      throw new Error('The preview is no frame.');
    return ((JSON.parse(reply) as AssemblyStatus).execution_duration ?? NaN) * 1000;
  };
  const theirs = (): Promise<number> =>
    timeMs(async () => {
      await exec('ffprobe', ['-v', 'error', '-show_streams', '-show_format', '-of', 'json', video]);
      const seek = ['-skip_frame', 'nokey', '-noaccurate_seek', '-ss', String(minutes * 20)];
      await ffmpeg(...seek, '-i', video, '-frames:v', '1', '-vf', 'scale=300:-2', `${video}.jpg`);
    });
  const work = `The preview of a ${minutes}-minute 720p video`;
  return {
    work,
    peer: 'ffprobe, then one keyframe',
    unit: 'ms',
    ...(await interleave(7, ours, theirs)),
    goal: { atMost: 1.3 },
  };
}

export const videoPreview: Case = async ({ scratch }) => {
  const clip = join(scratch, 'clip.mp4');
  const sources = ['testsrc2=size=1280x720:rate=30', 'sine'].flatMap((source) => [
    '-f',
    'lavfi',
    '-i',
    source,
  ]);
  await ffmpeg(
    ...sources,
    ...'-t 10 -c:v libx264 -preset veryfast -g 60 -b:v 300k -b:a 32k'.split(' '),
    clip,
  );
  return withMillrace(scratch, async (url) => {
    const rows: Row[] = [];
    for (const minutes of [1, 60]) {
      const video = join(scratch, `${minutes}.mp4`);
      await ffmpeg('-stream_loop', String(minutes * 6 - 1), '-i', clip, '-c', 'copy', video);
      rows.push(await compare(url, video, minutes));
    }
    return rows;
  });
};
