import {
  AUDIO,
  ffmpeg,
  inspected,
  LIMITS,
  mediaFile,
  NEVER,
  noise,
  picture,
  saved,
  VIDEO,
} from '../../test/fixtures.ts';
import { inspect } from '../inspect.ts';

test('a video has its streams described', async () => {
  const mp4 = ffmpeg(`${VIDEO} ${AUDIO} -pix_fmt yuv420p -ac 2`, 'mp4');
  const { mime, meta } = await inspected('song.mp3', mp4);
  expect(mime).toBe('video/mp4');
  expect(meta).toMatchObject({
    width: 64,
    height: 48,
    aspect_ratio: 1.333,
    rotation: 0,
    framerate: 10,
    video_codec: 'h264',
    pixel_format: 'yuv420p',
    audio_codec: 'aac',
    audio_samplerate: 48_000,
    audio_channels: 2,
    has_artwork: false,
    num_video_streams: 1,
    num_audio_streams: 1,
    num_subtitles: 0,
    encoding_level: '1.0',
    has_alpha_channel: false,
    seekable: true,
    title: null,
  });
  expect(meta.duration).toBeCloseTo(2, 1);
  expect(meta.overall_bitrate / ((mp4.length * 8) / 2)).toBeCloseTo(1, 1);
  expect(meta.video_bitrate + meta.audio_bitrate).toBeLessThan(meta.overall_bitrate);
});

test("a video's size is as displayed, after pixel aspect and rotation", async () => {
  const mp4 = ffmpeg(`${VIDEO} -vf setsar=2`, 'mp4');
  expect((await inspected('a', mp4)).meta).toMatchObject({
    width: 128,
    height: 48,
    audio_codec: null,
  });

  // The track's matrix as a phone writes it when held upright: a quarter turn clockwise.
  const matrix = mp4.indexOf('tkhd') + 44;
  [0, 1, 0, -1, 0].forEach((value, index) => mp4.writeInt32BE(value * 0x10000, matrix + 4 * index));
  expect((await inspected('a', mp4)).meta).toMatchObject({ width: 48, height: 128, rotation: 90 });
});

test.each([
  ['webm', 'audio/webm', 'opus'],
  ['mp4', 'audio/mp4', 'aac'],
  ['opus', 'audio/ogg', 'opus'],
  ['wav', 'audio/wav', 'pcm_s16le'],
  ['flac', 'audio/flac', 'flac'],
])('a %s with only sound is %s', async (extension, mime, codec) => {
  const found = await inspected(`a.${extension}`, ffmpeg(AUDIO, extension));
  expect(found).toMatchObject({ mime, meta: { audio_codec: codec, num_video_streams: 0 } });
  expect(found.meta).not.toHaveProperty('width');
});

test.each([
  ['mp3', 'audio/mpeg'],
  ['mp4', 'audio/mp4'],
  ['flac', 'audio/flac'],
])('a song in %s with a large cover is audio', async (extension, mime) => {
  const cover = await saved(await picture(200, 200).png().toBuffer());
  const song = ffmpeg(
    `${AUDIO} -i ${cover} -map 0 -map 1 -c:v copy -disposition:v attached_pic`,
    extension,
  );
  expect(await inspected('a', song)).toMatchObject({
    mime,
    meta: { has_artwork: true, num_video_streams: 0 },
  });
});

test('a live recording, whose header has no duration, has its true one', async () => {
  const { mime, meta } = await inspected('a', ffmpeg(`${VIDEO} -c:v libvpx -live 1 -f webm`, '-'));
  expect(mime).toBe('video/webm');
  expect(meta.duration).toBeCloseTo(2, 1);
  expect(meta.overall_bitrate).toBeGreaterThan(0);
  expect(meta.seekable).toBe(false);
});

test('an MP3 is found behind padding, and other data is not taken for one', async () => {
  const padded = Buffer.concat([Buffer.alloc(700), ffmpeg(`${AUDIO} -id3v2_version 0`, 'mp3')]);
  expect(await inspected('a.mp3', padded)).toMatchObject({ mime: 'audio/mpeg', problem: null });
  const lookalike = Buffer.concat([Buffer.from([0xff, 0xfb]), noise(4000)]);
  expect(await inspected('a.bin', lookalike)).toEqual({
    mime: 'application/octet-stream',
    meta: {},
    problem: null,
  });
});

test('a video without its index has nulls, and a problem that names no path', async () => {
  expect(await inspected('a', ffmpeg(VIDEO, 'mp4').subarray(0, 1000))).toMatchObject({
    mime: 'video/mp4',
    meta: { duration: null, width: null },
    problem: "the container can't be read (moov atom not found)",
  });
});

test.each([
  ['mp3', 'TBPM'],
  ['m4a', 'tmpo'],
  ['flac', 'BPM'],
  ['ogg', 'BPM'],
])('the tags of %s are read', async (extension, tempo) => {
  const texts = { title: 'Tïtle<&>', artist: '歌手', album: 'Album', genre: 'Folk', comment: 'Hi' };
  const others = {
    album_artist: 'Band',
    date: '2021-03-04',
    track: '3/12',
    disc: '2',
    [tempo]: 96,
  };
  const tags = Object.entries({ ...texts, ...others, lyrics: 'la'.repeat(5000) });
  const options = tags.map(([name, value]) => `-metadata ${name}=${value}`).join(' ');
  const { meta } = await inspected('a', ffmpeg(`${AUDIO} ${options}`, extension));
  expect(meta).toMatchObject({
    ...texts,
    band: 'Band',
    year: 2021,
    track: 3,
    disc: 2,
    performer: null,
    lyrics: 'la'.repeat(4000),
    encoder: expect.stringContaining('Lav'),
    // ffprobe doesn't report MP4's tempo.
    beats_per_minute: extension === 'm4a' ? null : 96,
  });
});

test('an MP3 of varying bitrate with no header for it has its true duration', async () => {
  const source = "-f lavfi -i aevalsrc='random(0)*gte(t,3)':d=6";
  const { meta } = await inspected('a', ffmpeg(`${source} -q:a 0 -write_xing 0`, 'mp3'));
  expect(meta.duration).toBeCloseTo(6, 0);
});

test('costly keys come on request', async () => {
  const extras = ['colorspace', 'interlaced', 'mean_volume'];
  const metaOf = async (content) =>
    (await inspect(mediaFile('a', content), LIMITS, NEVER, extras)).meta;
  const mp4 = ffmpeg(`${VIDEO} ${AUDIO} -colorspace bt709 -flags +ildct -c:a alac`, 'mp4');
  // ffmpeg's sine has an eighth of full scale.
  expect(await metaOf(mp4)).toMatchObject({
    colorspace: 'bt709',
    interlaced: true,
    mean_volume: -21.1,
  });
  expect(await metaOf(ffmpeg(VIDEO, 'mp4'))).toMatchObject({
    interlaced: false,
    mean_volume: null,
  });
  expect(await metaOf(ffmpeg(`${AUDIO} -af volume=0`, 'wav'))).toMatchObject({ mean_volume: -91 });
  const { meta } = await inspected('a', mp4);
  expect(extras.filter((key) => key in meta)).toEqual([]);
});
