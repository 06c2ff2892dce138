import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { videoAdaptive } from '@millrace/assembly';
import { ffmpeg, frameAt, frameNumbers, H264, numberedVideo, probed } from '@millrace/testing';
import { runRobot, saved, tempDir } from '@millrace/testing';
import robot from './robot.ts';

const EVERY_FRAME = Array.from({ length: 40 }, (_, number) => number);

/** Packages the files, and lays the results out as an export that keeps `relative_path` does. */
async function pack(files, params) {
  const result = await runRobot(videoAdaptive, robot, {
    files,
    params: { segment_duration: 1, ...params },
  });
  const root = tempDir();
  const paths = result.files.map(({ name, meta, path }) => {
    cpSync(path, join(root, meta.relative_path, name));
    return join(meta.relative_path, name);
  });
  const at = (path) => join(root, path);
  return { ...result, paths, at, read: (path) => readFileSync(at(path), 'utf8') };
}

const attributesOf = (text, tag) =>
  [...text.matchAll(new RegExp(`${tag}[: ](.*)`, 'g'))].map(([, list]) =>
    Object.fromEntries(
      [...list.matchAll(/([\w-]+)=(?:"([^"]*)"|([^,]*))/g)].map(([, key, a, b]) => [key, a ?? b]),
    ),
  );

let source, high, low, english, german;
const derived = (name, options) => ({ name, content: ffmpeg(name, `-i ${source} ${options}`) });

beforeAll(async () => {
  const options = '-c:v libx264 -g 10 -sc_threshold 0 -x264-params b-adapt=0 -level 3';
  source = await numberedVideo({ name: 'high.mp4', seconds: 4, rate: '10', options });
  high = { name: 'high.mp4', path: source };
  // Other keyframes, and no delay from B-frames.
  low = derived('low.mp4', `-s 80x46 -aspect 80:46 ${H264} -level 1.3 -g 15 -c:a copy`);
  english = derived('en.m4a', '-vn -b:a 64k -metadata:s:a language=eng');
  german = derived('de.m4a', '-vn -ac 2 -metadata:s:a language=deu');
});

describe('HLS', () => {
  let hls;
  beforeAll(async () => {
    hls = await pack([high, low], { technique: 'hls', playlist_name: 'my film.m3u8' });
  });

  it('has a folder of segments for each rendition, cut at its keyframes', () => {
    expect(hls.paths).toEqual([
      ...[0, 1, 2, 3].map((number) => `160x90/seg__${number}.ts`),
      '160x90/index.m3u8',
      ...[0, 1, 2].map((number) => `80x46/seg__${number}.ts`),
      '80x46/index.m3u8',
      'my film.m3u8',
    ]);
    expect(
      hls
        .read('80x46/index.m3u8')
        .match(/(?<=EXTINF:|DURATION:)[\d.]+/g)
        .map(Number),
    ).toEqual([2, 1.5, 1.5, 1]);
    expect(hls.files[0].meta).toEqual({ relative_path: '160x90', duration: 1 });
    expect(hls.warnings).toEqual([]);
  });

  it('states true codecs, sizes and bandwidths', () => {
    const bits = hls.files.slice(0, 4).map(({ size }) => 8 * size);
    expect(attributesOf(hls.read('my film.m3u8'), 'STREAM-INF')).toEqual([
      {
        BANDWIDTH: String(Math.max(...bits)),
        'AVERAGE-BANDWIDTH': String(bits.reduce((a, b) => a + b) / 4),
        CODECS: 'avc1.64001e,mp4a.40.2',
        RESOLUTION: '160x90',
        'FRAME-RATE': '10.000',
      },
      expect.objectContaining({ CODECS: 'avc1.42c00d,mp4a.40.2', RESOLUTION: '80x46' }),
    ]);
  });

  it('shows every frame of each rendition, at the same time in all', async () => {
    const playlists = ['160x90', '80x46'].map((folder) => hls.at(`${folder}/index.m3u8`));
    for (const path of playlists) expect(await frameNumbers(path)).toEqual(EVERY_FRAME);
    const [a, b] = playlists.map(probed).map(({ streams }) => streams.map((one) => one.start_time));
    expect(a).toEqual(b);
    expect(Math.abs(a[0] - a[1])).toBeLessThan(0.03);
  });
});

it('lists a sound as a variant of its own, and can rule out captions', async () => {
  const mp3 = derived('a.mp3', '-vn');
  const { read } = await pack([low, mp3], { technique: 'hls', closed_captions: false });
  expect(attributesOf(read('playlist.m3u8'), 'STREAM-INF')).toMatchObject([
    { RESOLUTION: '80x46', 'CLOSED-CAPTIONS': 'NONE' },
    { CODECS: 'mp4a.40.34', 'CLOSED-CAPTIONS': 'NONE' },
  ]);
});

it("offers sounds as an audio group, in place of the video's own", async () => {
  const titled = derived('a.mka', '-vn -c:a copy -metadata:s:a title=The"Director"');
  const params = { technique: 'hls', audio_group: true, segment_duration: 10 };
  const { read, at, files } = await pack([low, german, english, english, titled], params);
  const master = read('playlist.m3u8');
  expect(attributesOf(master, 'X-MEDIA')).toMatchObject([
    { NAME: 'German', LANGUAGE: 'deu', DEFAULT: 'YES', CHANNELS: '2', URI: 'audio-deu/index.m3u8' },
    { NAME: 'English', LANGUAGE: 'eng', DEFAULT: 'NO', CHANNELS: '1' },
    { NAME: 'English 2', URI: 'audio-eng-2/index.m3u8' },
    { NAME: "The'Director'", URI: 'audio/index.m3u8' },
  ]);
  const [variant, ...others] = attributesOf(master, 'STREAM-INF');
  expect([variant, others]).toMatchObject([
    { AUDIO: 'audio', CODECS: 'avc1.42c00d,mp4a.40.2' },
    [],
  ]);
  const [picture, ...sounds] = files
    .filter(({ ext }) => ext === 'ts')
    .map(({ size, meta }) => Math.ceil((8 * size) / meta.duration));
  expect(Number(variant.BANDWIDTH)).toBe(picture + Math.max(...sounds));
  expect(probed(at('80x46/index.m3u8')).streams).toMatchObject([{ codec_type: 'video' }]);
});

it('writes DASH by default, with a timeline for each rendition and their sound once', async () => {
  const { paths, read, at } = await pack([high, low]);
  expect(paths.filter((path) => !path.endsWith('.m4s'))).toEqual([
    ...['160x90', '80x46', 'audio'].map((folder) => `${folder}/init.mp4`),
    'playlist.mpd',
  ]);
  const manifest = read('playlist.mpd');
  expect(attributesOf(manifest, '<AdaptationSet')).toMatchObject([
    { contentType: 'video', segmentAlignment: 'false' },
    { contentType: 'audio' },
  ]);
  expect(attributesOf(manifest, '<Representation')).toMatchObject([
    { codecs: 'avc1.64001e', width: '160', height: '90', frameRate: '10/1' },
    { codecs: 'avc1.42c00d', width: '80' },
    { codecs: 'mp4a.40.2', audioSamplingRate: '48000' },
  ]);
  const { timescale, presentationTimeOffset: t } = attributesOf(manifest, '<SegmentTemplate')[0];
  expect(attributesOf(manifest, '<S').slice(0, 3)).toEqual([
    { t, d: timescale, r: '3' },
    { t, d: String(1.5 * timescale), r: '1' },
    { d: timescale },
  ]);
  expect(manifest).toMatch(/mediaPresentationDuration="PT4\.0/);
  // One at a time, since ffmpeg stops reading a manifest when any of its streams ends.
  const [a, b, sound] = [0, 1, 2].map((stream) =>
    saved(ffmpeg('a.mkv', `-i ${at('playlist.mpd')} -map 0:${stream} -c copy`)),
  );
  expect([await frameNumbers(a), await frameNumbers(b)]).toEqual([EVERY_FRAME, EVERY_FRAME]);
  expect(probed(sound).audio.nb_read_packets).toBe(probed(source).audio.nb_read_packets);
});

it('keeps the delay of a sound that starts late, and ends no track in a sliver', async () => {
  const late = { name: 'a.mp4', seconds: 2.6, rate: '10', sound: { from: 0.5 } };
  const { read, files } = await pack([{ name: 'a.mp4', path: await numberedVideo(late) }]);
  const [, sound] = read('playlist.mpd').split('contentType="audio"');
  const [{ timescale, presentationTimeOffset }] = attributesOf(sound, '<SegmentTemplate');
  expect((attributesOf(sound, '<S')[0].t - presentationTimeOffset) / timescale).toBeCloseTo(0.5, 1);
  const segments = files.filter(({ ext, meta }) => ext === 'm4s' && meta.relative_path === 'audio');
  expect(segments.map(({ meta }) => meta.duration.toFixed(1))).toEqual(['1.0', '1.1']);
});

it('gives CMAF both manifests, in which HLS has the best quality of each language', async () => {
  const thin = derived('thin.ts', '-vn -c:a aac -b:a 16k -metadata:s:a language=eng');
  const params = { technique: 'cmaf', playlist_name: 'a.mpd', hls_playlist_name: 'a.m3u8' };
  const { read, at, warnings } = await pack([high, thin, english, german], params);
  expect(attributesOf(read('a.mpd'), '<AdaptationSet')).toMatchObject([
    { contentType: 'video', segmentAlignment: 'true' },
    { lang: 'eng' },
    { lang: 'deu' },
  ]);
  expect(attributesOf(read('a.mpd'), '<Representation')[1].codecs).toBe('mp4a.40.2');
  expect(attributesOf(read('a.m3u8'), 'X-MEDIA').map(({ URI }) => URI)).toEqual([
    'audio-eng-2/index.m3u8',
    'audio-deu/index.m3u8',
  ]);
  expect(await frameNumbers(at('a.m3u8'))).toEqual(EVERY_FRAME);
  expect(warnings).toEqual([]);
});

it('puts newer codecs into fragmented MP4 under their full names', async () => {
  const files = [
    derived('a.mp4', '-t 0.3 -an -c:v libx265 -preset ultrafast -x265-params log-level=0'),
    derived('a.webm', '-t 0.3 -c:v libvpx-vp9 -deadline realtime -c:a libopus'),
    derived('a.mkv', '-t 0.3 -an -c:v libaom-av1 -usage realtime -cpu-used 8'),
  ];
  const { read, warnings } = await pack(files, { technique: 'hls' });
  expect(attributesOf(read('playlist.m3u8'), 'STREAM-INF').map(({ CODECS }) => CODECS)).toEqual([
    'hvc1.1.6.L30.90,opus',
    'vp09.00.10.08,opus',
    'av01.0.00M.08,opus',
  ]);
  expect(read('160x90-3/index.m3u8')).toContain('#EXT-X-MAP:URI="init.mp4"');
  expect(warnings).toEqual([]);
});

it('encodes what no player would take as it is, and says so', async () => {
  const files = [
    derived('old.webm', '-c:v libvpx -deadline realtime -c:a libvorbis'),
    derived('phone.mp4', '-c copy -metadata:s:v rotate=90'),
  ];
  const { at, paths, warnings } = await pack(files, { technique: 'hls' });
  expect(warnings.map(({ message }) => message)).toEqual([
    '"old.webm" has vp8 video, which was encoded as H.264 to be streamed.',
    '"old.webm" has vorbis audio, which was encoded as AAC to be streamed.',
    '"phone.mp4" has rotated video, which was encoded as H.264 to be streamed.',
  ]);
  expect(paths).toContain('160x90/seg__3.ts');
  expect(await frameNumbers(at('160x90/index.m3u8'))).toEqual(EVERY_FRAME);
  expect(frameAt(at('90x160/index.m3u8'))).toMatchObject({ width: 90, height: 160 });
});

it('names the file of a bundle that is no video, and opens nothing that it links to', async () => {
  const content = `#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n${saved(low.content)}\n#EXT-X-ENDLIST\n`;
  await expect(pack([high, { name: 'fake.mp4', content }])).rejects.toMatchObject({
    code: 'INVALID_INPUT_ERROR',
    message: expect.stringMatching(/^"fake.mp4" can't be packaged: the container can't be read/),
  });
});

it.each([
  [{ playlist_name: '../a.m3u8' }, 'without a folder'],
  [{ technique: 'cmaf', playlist_name: 'playlist.m3u8' }, 'must differ'],
])('refuses %j', async (params, cause) => {
  await expect(pack([high], params)).rejects.toThrow(cause);
});
