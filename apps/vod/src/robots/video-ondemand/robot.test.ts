import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readInstructions, videoOndemand } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import {
  frameAt,
  frameNumbers,
  numberedVideo,
  runRobot,
  tempDir,
  toolOutput,
} from '@millrace/testing';
import robot from './robot.ts';

const { limits } = new Settings({});
const SMALL = { preset: 'hls/270p', width: 160, height: 90 };
let clip: string;

beforeAll(async () => {
  clip = await numberedVideo({ name: 'a.mp4', seconds: 4.6, rate: '30000/1001' });
});

async function made(asset: unknown, params = {}, path = clip) {
  const { files } = await runRobot(videoOndemand, robot, {
    params: { variants: { v: SMALL }, segment_duration: 2, ...params },
    fields: { asset },
    files: [{ name: 'clip.mp4', mime: 'video/mp4', path }],
  });
  return files[0];
}

const playlist = async (...args: Parameters<typeof made>) =>
  readFileSync((await made(...args)).path, 'utf8');

async function filmed(name: string, command: string) {
  const path = join(tempDir(), name);
  await toolOutput('ffmpeg', [...command.split(' '), path]);
  return path;
}

/** The first frame at a few pixels, each as red, green and blue. */
async function pixelsOf(path: string, size: string) {
  const picture = ['-vf', `scale=${size}:flags=neighbor`, '-frames:v', '1', '-pix_fmt', 'rgb24'];
  const bytes = await toolOutput('ffmpeg', ['-i', path, ...picture, '-f', 'rawvideo', '-']);
  return Array.from({ length: bytes.length / 3 }, (_, at) => [
    ...bytes.subarray(at * 3, at * 3 + 3),
  ]);
}

async function streamsOf(path: string) {
  const json = await toolOutput('ffprobe', ['-show_streams', '-of', 'json', path]);
  return JSON.parse(String(json)).streams;
}

describe('playlists', () => {
  it('list each segment with its true duration', async () => {
    const text = await playlist('v/playlist.m3u8');
    expect(text).toContain('#EXT-X-TARGETDURATION:2\n');
    expect(text.slice(text.indexOf('#EXTINF')).split('\n')).toEqual([
      ...['#EXTINF:2.002000,', '?asset=v%2Fseg__0.ts', '#EXTINF:2.002000,', '?asset=v%2Fseg__1.ts'],
      ...['#EXTINF:0.600600,', '?asset=v%2Fseg__2.ts', '#EXT-X-ENDLIST', ''],
    ]);
  });

  it.each([['b, c,unknown'], [['c', 'b']]])('list only the variants %j', async (enabled) => {
    const params = { variants: { a: SMALL, b: SMALL, c: SMALL }, enabled_variants: enabled };
    expect((await playlist(undefined, params)).match(/^\?.*/gm)).toEqual([
      '?asset=b%2Fplaylist.m3u8',
      '?asset=c%2Fplaylist.m3u8',
    ]);
    await expect(made('a/seg__0.ts', params)).rejects.toMatchObject({ code: 'SERVER_404' });
  });

  it("keep a variant's name as text, and link to it by that name", async () => {
    const name = 'a/b "é"&x=1\n#EXT-X-KEY:METHOD=NONE';
    const params = { variants: { [name]: SMALL } };
    const lines = (await playlist(undefined, params)).trim().split('\n');
    expect(lines.map((line) => line.slice(0, 7))).toEqual(['#EXTM3U', '#EXT-X-', '?asset=']);
    const asset = new URLSearchParams(lines[2]).get('asset');
    expect(await playlist(asset, params)).toContain('seg__2.ts');
  });

  it('take the asset from the parameter before the field', async () => {
    expect(await playlist('nonsense', { asset: 'v/playlist.m3u8' })).toContain('#EXTINF');
  });
});

it.each(
  ['v/seg__3.ts', 'v/seg__01.ts', 'w/playlist.m3u8', 'constructor/seg__0.ts', 'v', ['a', 'b']].map(
    (asset) => [asset],
  ),
)('has no asset %j', async (asset) => {
  await expect(made(asset)).rejects.toMatchObject({ code: 'SERVER_404' });
});

describe('the master playlist is true of segments of pure noise', () => {
  let noise: string;
  beforeAll(async () => {
    const sources =
      '-f lavfi -i color=gray:s=160x90:r=30,noise=alls=100:allf=t -f lavfi -i anoisesrc';
    noise = await filmed('noise.mov', `${sources} -t 2.5 -preset ultrafast -c:a pcm_s16le`);
  });

  it.each([
    ['a preset', { ...SMALL, width: 320, height: 320, resize_strategy: 'fit' }],
    ['no preset', {}],
    ['a target bitrate and the baseline profile', { preset: 'iphone', width: 160, height: 90 }],
    [
      'the fastest settings, a filter that scales, and no sound',
      { ...SMALL, ffmpeg: { preset: 'ultrafast', vf: 'scale=100:100', level: '4.1', an: true } },
    ],
    [
      'the main profile at another frame rate',
      { ...SMALL, ffmpeg: { 'profile:v': 'main', r: 12, 'b:a': '64k' } },
    ],
  ])('with %s', async (_, variant) => {
    const params = { variants: { v: variant } };
    const master = await playlist(undefined, params, noise);
    const stated = (name: string) => new RegExp(`${name}=("[^"]+"|[^,\n]+)`).exec(master)[1];
    const frameRate = Number(stated('FRAME-RATE'));
    const rates = [];
    for (const [index, duration] of [2, 0.5].entries()) {
      const { path, size } = await made(`v/seg__${index}.ts`, params, noise);
      const [video, audio] = await streamsOf(path);
      const bytes = readFileSync(path);
      const parameterSet = bytes.indexOf('00000167', 'hex') + 4;
      const codecs = [`avc1.${bytes.toString('hex', parameterSet, parameterSet + 3)}`];
      if (audio) codecs.push(audio.profile === 'LC' ? 'mp4a.40.2' : audio.profile);
      expect(`"${codecs.join()}"`).toBe(stated('CODECS'));
      expect(`${video.width}x${video.height}`).toBe(stated('RESOLUTION'));
      expect(video.r_frame_rate).toBe(`${frameRate}/1`);
      rates.push((8 * size) / duration / Number(stated('BANDWIDTH')));
    }
    expect(Math.max(...rates)).toBeLessThan(1);
    expect(Math.max(...rates)).toBeGreaterThan(0.4);
  });
});

describe('a segment', () => {
  it('of a rotated phone video is upright', async () => {
    const halves = 'color=red:s=80x90:d=1,pad=160:90:0:0:blue';
    const sideways = await filmed('a.mp4', `-f lavfi -i ${halves}`);
    const bytes = readFileSync(sideways);
    // A quarter turn clockwise, in the track header's matrix of 16.16 numbers.
    const matrix = bytes.indexOf('tkhd') + 44;
    for (const [at, value] of [0, 1, 0, -1, 0].entries())
      bytes.writeInt32BE(value << 16, matrix + 4 * at);
    writeFileSync(sideways, bytes);
    const params = { variants: { v: { ...SMALL, resize_strategy: 'min_fit' } } };
    expect(await playlist(undefined, params, sideways)).toContain('RESOLUTION=160x284');
    const { path } = await made('v/seg__0.ts', params, sideways);
    const strongest = (pixel: number[]) => 'rgb'[pixel.indexOf(Math.max(...pixel))];
    expect((await pixelsOf(path, '2:2')).map(strongest).join('')).toBe('rrbb');
  });

  it.each(['arib-std-b67', 'smpte2084'])(
    'of HDR video in %s keeps its colour',
    async (transfer) => {
      const toHdr = `zscale=tin=bt709:pin=bt709:min=gbr:t=${transfer}:p=bt2020:m=bt2020nc:r=tv:npl=203`;
      const tags = `-color_trc ${transfer} -color_primaries bt2020 -colorspace bt2020nc`;
      const picture = `color=0xc02020:s=160x90:d=0.3,format=gbrp,${toHdr},format=yuv420p10le`;
      const { path } = await made(
        'v/seg__0.ts',
        {},
        await filmed('a.mp4', `-f lavfi -i ${picture} ${tags}`),
      );
      const [[red, green, blue]] = await pixelsOf(path, '1:1');
      expect(red).toBeGreaterThan(160);
      expect(Math.max(green, blue)).toBeLessThan(55);
      expect((await streamsOf(path))[0]).toMatchObject({
        pix_fmt: 'yuv420p',
        color_transfer: 'bt709',
      });
    },
  );

  it('of slow motion keeps every other frame', async () => {
    const fast = await numberedVideo({ name: 'a.mp4', seconds: 0.5, rate: '120', sound: null });
    const numbers = await frameNumbers((await made('v/seg__0.ts', {}, fast)).path);
    expect(numbers).toEqual(Array.from({ length: 30 }, (_, frame) => 2 * frame));
  });

  it("times its watermark and its filters by the whole video's clock", async () => {
    const mark = await filmed('a.png', '-f lavfi -i color=red:s=160x90 -frames:v 1');
    const ffmpeg = { af: "volume=0:enable='gte(t,3)'", ar: 44_100, ac: 1 };
    const variant = { ...SMALL, watermark_start_time: 3, watermark_duration: 0.5, ffmpeg };
    const { files } = await runRobot(videoOndemand, robot, {
      params: { variants: { v: variant }, segment_duration: 2, asset: 'v/seg__1.ts' },
      files: [
        { name: 'clip.mp4', mime: 'video/mp4', path: clip },
        { name: 'mark.png', mime: 'image/png', path: mark, role: 'watermark' },
      ],
    });
    const [{ path }] = files;
    const covered = (frame: number) => (frame >= 90 && frame < 105 ? 0 : frame);
    expect(await frameNumbers(path)).toEqual(
      Array.from({ length: 60 }, (_, at) => covered(60 + at)),
    );
    expect((await streamsOf(path))[1]).toMatchObject({ sample_rate: '44100', channels: 1 });
    const sound = await toolOutput('ffmpeg', ['-i', path, '-f', 's8', '-']);
    const lastHeard = sound.findLastIndex((_, at) => Math.abs(sound.readInt8(at)) > 4);
    expect(lastHeard / 44_100).toBeCloseTo(1, 1);
  });
});

it.each([
  [{ preset: 'webm' }, /H\.264 with AAC/],
  [{ preset: 'mp3' }, /H\.264 with AAC/],
  [{ ...SMALL, ffmpeg: { ss: 5 } }, /option "ss"/],
  [{ ...SMALL, ffmpeg: { pix_fmt: 'yuv444p' } }, /in yuv420p/],
  [{ ...SMALL, ffmpeg: { ar: 96_000 } }, /sample rate/],
  [{ ...SMALL, ffmpeg: { vf: 'movie=other.mp4' } }, /variants\.v\.ffmpeg\.vf/],
])('refuses the variant %j', async (variant, reason) => {
  await expect(made(undefined, { variants: { v: variant } })).rejects.toThrow(reason);
});

it('names a file that has no video', async () => {
  await expect(
    made(undefined, {}, await filmed('a.mp4', '-f lavfi -i sine=d=0.2')),
  ).rejects.toThrow('"clip.mp4" can\'t be streamed: it has no video.');
});

it("warns of a variant's unknown parameter", () => {
  const variants = { v: { ...SMALL, ffmpeg_stack: 'v6.0.0', watermark_sise: '5%' } };
  const { problems } = readInstructions(
    { steps: { vod: { robot: '/video/ondemand', variants } } },
    limits,
  );
  expect(problems).toMatchObject([
    { code: null, path: ['steps', 'vod', 'variants', 'v', 'watermark_sise'] },
  ]);
});

it("pads a variant with its background, and places its watermark by /video/encode's rules", async () => {
  const [film, mark] = await Promise.all([
    filmed('a.mp4', '-f lavfi -i color=black:s=90x90:d=0.2'),
    filmed('a.png', '-f lavfi -i color=red:s=8x8 -frames:v 1'),
  ]);
  const variant = {
    ...SMALL,
    background: '#0000ff',
    watermark_position: 'top-left',
    watermark_size: '25%',
    watermark_resize_strategy: 'stretch',
    watermark_x_offset: 60,
    watermark_y_offset: 30,
    watermark_opacity: 0.5,
  };
  const { files } = await runRobot(videoOndemand, robot, {
    params: { variants: { v: variant }, asset: 'v/seg__0.ts' },
    files: [
      { name: 'clip.mp4', mime: 'video/mp4', path: film },
      { name: 'mark.png', mime: 'image/png', path: mark, role: 'watermark' },
    ],
  });
  const { at, colorAt } = frameAt(files[0].path);
  const halvesOfRed = [at(95, 35), at(55, 35), at(95, 25), at(95, 58)].map(([red]) =>
    Math.round(red / 128),
  );
  expect([colorAt(10, 45), halvesOfRed]).toEqual(['blue', [1, 0, 0, 0]]);
});
