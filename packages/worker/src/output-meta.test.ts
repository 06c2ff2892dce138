import { fileCompress } from '@millrace/assembly';
import { ffmpeg, H264, runRobot } from '@millrace/testing';

const image = ffmpeg('a.png', '-f lavfi -i color=0xff0000:s=8x8,format=rgba -frames:v 1');
const video = ffmpeg('a.mp4', `-f lavfi -i color=s=16x16:d=0.1 -colorspace bt709 ${H264}`);
const audio = ffmpeg('a.wav', '-f lavfi -i sine=d=0.1');

/** The metadata of a new file, of which its robot says only the type. */
async function metaOf(content: Buffer, mime: string, output_meta?: unknown) {
  const robot = async () => [{ name: 'made', mime, content }];
  const call = { params: { output_meta }, files: [{ name: 'a', content: '' }] };
  return (await runRobot(fileCompress, robot, call)).files[0].meta;
}

it.each([
  ['has_transparency', false, 'image/png', image],
  ['dominant_colors', [expect.stringMatching(/^#f.0000$/)], 'image/png', image],
  ['colorspace', 'bt709', 'video/mp4', video],
  // ffmpeg's sine has an eighth of full scale.
  ['mean_volume', -21.1, 'audio/wav', audio],
])('finds %s only where output_meta asks for it', async (key, value, mime, content) => {
  expect((await metaOf(content, mime, { [key]: true }))[key]).toEqual(value);
  expect((await metaOf(content, mime))[key] ?? null).toBeNull();
});

it('reads no metadata with output_meta: false', async () => {
  expect(await metaOf(image, 'image/png')).toMatchObject({ width: 8 });
  expect(await metaOf(image, 'image/png', false)).toEqual({});
});
