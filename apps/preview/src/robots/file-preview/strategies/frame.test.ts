import { ffmpeg, H264, recorded, saved, uploaded, withTools } from '@millrace/testing';
import { readFileSync } from 'node:fs';
import { preview, quarters } from '../../../../test/previews.ts';

const still = saved(await quarters(200, 100).png().toBuffer());
const PICTURE = `-f png_pipe -loop 1 -framerate 10 -i ${still}`;
const video = await recorded('film.mp4', `${PICTURE} -t 2 ${H264}`);

const CORNERS = [
  [100, 60],
  [200, 60],
  [100, 140],
  [200, 140],
];
const UPRIGHT = 'red green blue yellow';

test('a video becomes a padded frame', async () => {
  const result = await preview(video);
  expect(result).toMatchObject({ name: 'film.png', dimensions: '300x200', warnings: [] });
  expect(result.meta).toMatchObject({
    preview_strategy: 'frame',
    preview_attempts: [{ strategy: 'artwork', reason: 'the file has no artwork' }],
  });
  expect(result.colors([150, 20], [10, 30], ...CORNERS)).toBe(`white black ${UPRIGHT}`);
});

test.each([
  ['fit', '61x31', 'black'],
  ['min_fit', '122x61', 'black'],
  ['fillcrop', '61x61', 'red'],
  ['crop', '61x61', 'red'],
  ['stretch', '61x61', 'black'],
])('%s gives %s', async (resize_strategy, dimensions, corner) => {
  const result = await preview(video, { width: 61, height: 61, resize_strategy });
  expect([result.dimensions, result.colors([1, 1])]).toEqual([dimensions, corner]);
});

test.each([
  ['a black opening with one keyframe', 'a.mp4', `-t 4 -vf fade=in:st=1.5:d=0.2 ${H264}`],
  ['a black first two thirds', 'a.mp4', `-t 3 -vf fade=in:st=2:d=0.2 ${H264} -g 5`],
  ['a white opening', 'a.mp4', `-t 4 -vf fade=in:st=1.5:d=0.2:c=white ${H264}`],
  ['a single frame', 'a.mp4', `-frames 1 ${H264}`],
  ['wide pixels', 'a.mp4', `-t 1 -vf scale=100:100,setsar=2 ${H264}`],
  ['a transport stream', 'a.ts', `-t 2 ${H264}`],
  ['a live recording', 'a.webm', '-t 1 -c:v libvpx -deadline realtime -live 1'],
  ['sound that outlasts it', 'a.mkv', `-f lavfi -i sine=d=9:r=8000 -vf trim=0:0.3 ${H264}`],
])('a video with %s shows its picture', async (_, name, options) => {
  const result = await preview(await recorded(name, `${PICTURE} ${options}`));
  expect(result.colors([150, 20], [10, 30], ...CORNERS)).toBe(`white black ${UPRIGHT}`);
});

test('of flat frames, a colour wins over black', async () => {
  const source = '-f lavfi -i color=red:s=64x48:d=3:r=10 -vf fade=in:st=1.2:d=0.1';
  const result = await preview(await recorded('a.mp4', `${source} ${H264}`));
  expect(result.colors([150, 100])).toBe('red');
});

test('a video with a rotation and wide pixels is upright', async () => {
  const mp4 = ffmpeg('a.mp4', `${PICTURE} -t 1 -vf scale=100:100,setsar=2 ${H264}`);
  // The track's matrix for a quarter turn clockwise.
  const matrix = mp4.indexOf('tkhd') + 44;
  [0, 1, 0, -1, 0].forEach((value, index) => mp4.writeInt32BE(value * 0x10000, matrix + 4 * index));
  const result = await preview(await uploaded('a.mp4', mp4), { resize_strategy: 'fit' });
  expect(result.dimensions).toBe('100x200');
  expect(result.colors([25, 60], [75, 60], [25, 140], [75, 140])).toBe('blue red yellow green');
});

test.each(['smpte2084', 'arib-std-b67'])('HDR in %s keeps its colours', async (transfer) => {
  const toHdr = `zscale=tin=iec61966-2-1:pin=bt709:t=${transfer}:p=bt2020:m=bt2020nc:r=tv:npl=203`;
  const hdr = await recorded(
    'a.mp4',
    `-f lavfi -i color=0x902010:s=64x48:d=0.2,format=gbrp -vf ${toHdr},format=yuv420p10le
    -color_trc ${transfer} -color_primaries bt2020 -colorspace bt2020nc -preset ultrafast`,
  );
  const [red, green, blue] = (await preview(hdr, { width: 151 })).at(75, 100);
  expect(Math.max(...[red - 0x90, green - 0x20, blue - 0x10].map(Math.abs))).toBeLessThan(12);
});

test('a video that is cut short shows what is there, or gets an icon', async () => {
  const whole = ffmpeg('a.mp4', `${PICTURE} -t 9 ${H264} -g 1 -movflags faststart`);
  const start = await uploaded('a.mp4', whole.subarray(0, whole.length / 12));
  expect((await preview(start)).colors(...CORNERS)).toBe(UPRIGHT);
  const result = await preview(await uploaded('a.mp4', video.content.subarray(0, 500)));
  expect(result).toMatchObject({ dimensions: '300x200', meta: { preview_strategy: 'icon' } });
  expect(result.meta.preview_attempts[1].reason).toContain('moov atom not found');
});

test('a preview takes one ffmpeg and no ffprobe, unless the metadata is absent', async () => {
  const log = saved(Buffer.alloc(0));
  const logging = (tool) => `echo ${tool} >> ${log}; exec ${tool} "$@"`;
  await withTools({ ffmpeg: logging('ffmpeg'), ffprobe: logging('ffprobe') }, async () => {
    await preview(video);
    expect(readFileSync(log, 'utf8')).toBe('ffmpeg\n');
    expect((await preview({ ...video, meta: {} })).colors(...CORNERS)).toBe(UPRIGHT);
    expect(readFileSync(log, 'utf8')).toBe('ffmpeg\nffprobe\nffmpeg\n');
  });
});

test('without ffmpeg there is an icon and a warning, the same for every file', async () => {
  await withTools({}, async () => {
    const { meta, warnings } = await preview(video);
    expect(meta.preview_strategy).toBe('icon');
    expect(warnings).toMatchObject([
      { message: expect.stringContaining('ffmpeg is not installed') },
    ]);
    expect((await preview({ ...video, name: 'other.mp4' })).warnings).toEqual(warnings);
  });
});

test.each([
  ['sleep 600', 200, 'took more than'],
  ['kill -SEGV $$', 60_000, 'SIGSEGV'],
])('an ffmpeg that does `%s` gives way to the icon', async (script, probeTimeoutMs, reason) => {
  const { meta } = await withTools({ ffmpeg: script }, () =>
    preview(video, {}, { probeTimeoutMs }),
  );
  expect(meta.preview_strategy).toBe('icon');
  expect(meta.preview_attempts[1].reason).toContain(reason);
});
