import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mediaPlaylist } from '@millrace/assembly';
import { frameNumbers, numberedVideo, runRobot, tempDir, uploaded } from '@millrace/testing';
import robot from './robot.ts';

async function list(files, params = {}) {
  const [made] = (await runRobot(mediaPlaylist, robot, { files, params })).files;
  return made && { ...made, text: readFileSync(made.path, 'utf8') };
}

const linksOf = ({ text }) => text.match(/^[^#\n].*/gm);

let folder, segments, low;

beforeAll(async () => {
  const options = '-c:v libx264 -g 10 -sc_threshold 0 -level 3';
  const video = await numberedVideo({ name: 'a.mp4', seconds: 2.5, rate: '10', options });
  folder = tempDir();
  const cut = '-c copy -f hls -hls_time 1 -start_number 9 -hls_segment_filename s%d.ts x.m3u8';
  execFileSync('ffmpeg', ['-v', 'error', '-i', video, ...cut.split(' ')], { cwd: folder });
  const names = ['s9.ts', 's10.ts', 's11.ts'];
  segments = await Promise.all(
    names.map((name) => uploaded(name, readFileSync(join(folder, name)))),
  );
  low = await list(segments.toReversed(), { name: 'low.m3u8', relative_to: '.' });
});

it('lists uploaded segments in the order of their numbers, and they play', async () => {
  expect(low).toMatchObject({ name: 'low.m3u8', mime: 'application/vnd.apple.mpegurl' });
  expect(low.text.split('\n').slice(1)).toEqual([
    ...['#EXT-X-VERSION:3', '#EXT-X-TARGETDURATION:1', '#EXT-X-MEDIA-SEQUENCE:0'],
    '#EXT-X-PLAYLIST-TYPE:VOD',
    ...['#EXTINF:1.000000,', './s9.ts', '#EXTINF:1.000000,', './s10.ts'],
    ...['#EXTINF:0.500000,', './s11.ts', '#EXT-X-ENDLIST', ''],
  ]);
  writeFileSync(join(folder, low.name), low.text);
  expect(await frameNumbers(join(folder, low.name))).toEqual([...Array(25).keys()]);
});

it("keeps the order of a step's outputs, and marks where time jumps", async () => {
  const files = [segments[2], ...segments.slice(0, 2).map((file) => ({ ...file, originalOf: 0 }))];
  const { text } = await list(files, { relative_to: 'a/' });
  expect(text.match(/^a\/.*|DISCONTINUITY/gm)).toEqual([
    'a/s11.ts',
    'DISCONTINUITY',
    'a/s9.ts',
    'a/s10.ts',
  ]);
});

it.each([
  [{}, /^http:\/\/127\.0\.0\.1\/files\/.+\.m3u8$/],
  [{ relative_to: '/234p' }, /^\/234p\/%23a%20b\.m3u8$/],
  [{ relative_to: '#my films/' }, /^%23my%20films\/%23a/],
  [{ relative_to: '//cdn.test/', protocol: 'https' }, /^https:\/\/cdn\.test\/%23a/],
])('links by %j', async (params, link) => {
  expect(linksOf(await list([{ ...low, name: '#a b.m3u8' }], params))).toEqual([
    expect.stringMatching(link),
  ]);
});

it('lists playlists in a master, with what was measured or stated of each', async () => {
  const stated = await list(segments.slice(0, 1), {
    ...{ name: 'high.m3u8', bandwidth: '2560000', resolution: '416×234' },
    ...{ codecs: 'avc1.42001e, mp4a.40.34', meta_name: '"High"' },
  });
  const master = await list([low, stated], { relative_to: 'v/', closed_captions: false });
  const bytes = segments.map(({ content }) => content.length);
  const peak = 8 * Math.max(bytes[0], bytes[1], 2 * bytes[2]);
  const average = Math.ceil((8 * bytes.reduce((a, b) => a + b)) / 2.5);
  expect(master.text.trim().split('\n')).toEqual([
    '#EXTM3U',
    `#EXT-X-STREAM-INF:BANDWIDTH=${peak},AVERAGE-BANDWIDTH=${average},CODECS="avc1.64001e,mp4a.40.2",RESOLUTION=160x90,CLOSED-CAPTIONS=NONE`,
    'v/low.m3u8',
    `#EXT-X-STREAM-INF:BANDWIDTH=2560000,CODECS="avc1.42001e,mp4a.40.34",RESOLUTION=416x234,NAME="'High'",CLOSED-CAPTIONS=NONE`,
    'v/high.m3u8',
  ]);
});

it('skips files that are neither segments nor playlists', async () => {
  expect(await list([{ name: 'a.txt', mime: 'text/plain', content: 'a' }])).toBeUndefined();
});

it.each([
  ['a.mp4', 'video/mp4', '"a.mp4" is no MPEG-TS segment'],
  ['a.ts', 'video/mp2t', `"a.ts" can't be listed in a playlist`],
  ['a.m3u8', 'application/vnd.apple.mpegurl', 'The bandwidth of "a.m3u8" is unknown'],
])("refuses an %s that it can't list", async (name, mime, cause) => {
  await expect(list([{ name, mime, content: '#EXTM3U' }])).rejects.toThrow(cause);
});
