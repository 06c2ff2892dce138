import { ffmpeg, frameAt, probed, serveHttp, sharedServer } from '@millrace/testing';
import { Client, download } from './support/client.ts';

const picture = (name, color, more = '-frames:v 1') => ({
  name,
  content: ffmpeg(name, `-f lavfi -i color=${color}:s=64x36:r=10:d=1 ${more}`),
});
const song = { name: 'song.mp3', content: ffmpeg('song.mp3', '-f lavfi -i sine=d=1') };

it('sorts one form of uploads into roles, and joins the slideshow to imported clips', async () => {
  const clips = { '/z.mp4': picture('z.mp4', 'cyan', ''), '/a.mp4': picture('a.mp4', 'white', '') };
  const origin = await serveHttp(({ url }, response) => response.end(clips[url].content));
  const uploads = ['audio', 'image'].map((role) => ({ name: ':original', as: role }));
  const cuts = { robot: '/video/concat', video_fade_seconds: 0 };
  const steps = {
    imported: { robot: '/http/import', url: Object.keys(clips).map((path) => origin + path) },
    outro: { ...cuts, use: { steps: ['imported'], bundle_steps: true }, sort_by: 'auto' },
    slides: { robot: '/video/merge', use: uploads, framerate: 2, duration: null },
    film: {
      ...cuts,
      use: [
        { name: 'outro', as: 'video_2' },
        { name: 'slides', as: 'video_1' },
      ],
    },
    covered: { robot: '/audio/artwork', method: 'insert', use: uploads },
  };
  const files = [picture('2.jpg', 'blue'), song, picture('1.png', 'red')];
  const client = new Client((await sharedServer()).url);
  const { ok, results } = await client.run(steps, files);
  expect(ok).toBe('ASSEMBLY_COMPLETED');
  expect(results.covered).toMatchObject([{ name: 'song.mp3', meta: { has_artwork: true } }]);

  const path = await download(results.film[0]);
  expect(probed(path)).toMatchObject({ video: { nb_read_packets: 90 }, audio: { channels: 1 } });
  const colors = [0.2, 0.7, 1.5, 2.5].map((second) => frameAt(path, second).colorAt(9, 9));
  expect(colors).toEqual(['red', 'blue', 'cyan', 'white']);
});
