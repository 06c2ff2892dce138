import { readFileSync } from 'node:fs';
import { videoAdaptive, videoEncode, videoThumbs } from '@millrace/assembly';
import { H264, recorded, runRobot, saved, withTools } from '@millrace/testing';
import adaptive from './robots/video-adaptive/robot.ts';
import encode from './robots/video-encode/robot.ts';
import thumbs from './robots/video-thumbs/robot.ts';

const video = await recorded('a.mp4', `-f lavfi -i color=s=32x18:r=2:d=20 -g 4 ${H264}`);

/** The real tools run, and each notes that it has started. */
async function startsOf(definition, robot, params) {
  const log = saved('');
  const noting = (tool) => `echo ${tool} >> ${log}; exec ${tool} "$@"`;
  const call = { files: [video], params: { output_meta: false, ...params } };
  await withTools({ ffmpeg: noting('ffmpeg'), ffprobe: noting('ffprobe') }, () =>
    runRobot(definition, robot, call),
  );
  return readFileSync(log, 'utf8').trim().replaceAll('\n', ' ');
}

test('the jobs of a split encode share one probe of their file', async () => {
  expect(await startsOf(videoEncode, encode, { turbo: true })).toBe('ffprobe ffmpeg ffmpeg ffmpeg');
});

test('thumbnails that lie far apart share one ffmpeg', async () => {
  expect(await startsOf(videoThumbs, thumbs, { count: 4 })).toBe('ffprobe ffmpeg');
});

test('a rendition is cut, and its codecs are named, by one ffmpeg', async () => {
  expect(await startsOf(videoAdaptive, adaptive, { technique: 'hls' })).toBe('ffprobe ffmpeg');
});
