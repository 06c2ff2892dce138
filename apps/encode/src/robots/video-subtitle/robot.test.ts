import { videoSubtitle } from '@millrace/assembly';
import { boxesOf, ffmpeg, frameAt, H264, probed, recorded, runRobot } from '@millrace/testing';
import robot from './robot.ts';

const SRT =
  '1\n00:00:00,500 --> 00:00:01,000\nGrüße\n\n2\n00:00:01,200 --> 00:00:01,800\n<i>Zwei</i>\n';
const subtitles = (content, name = 'a.srt') => ({ name, content, role: 'subtitles' });
const cue = (text) => subtitles(`00:00,000 --> 00:01,000\n${text}\n`);

async function add(files, params = {}) {
  const { files: made, warnings } = await runRobot(videoSubtitle, robot, { files, params });
  return { ...made[0], warnings: warnings.map(({ message }) => message) };
}

const textOf = ({ path }, track = 0) =>
  String(ffmpeg('-', `-i ${path} -map 0:s:${track} -f srt`))
    .replaceAll('\r', '')
    .trim();

let video, still;

beforeAll(async () => {
  const blue = '-f lavfi -i color=blue:256x144:r=10';
  video = await recorded('film.mp4', `${blue} -f lavfi -i sine -t 2 ${H264}`);
  still = await recorded('still.mp4', `${blue} -t 0.1 ${H264}`);
});

describe('as a track', () => {
  it('adds the cues at their times, and copies picture and sound', async () => {
    const made = await add([video, subtitles(SRT)], { language: 'deu', name: 'Deutsch, "neu"' });
    expect(made).toMatchObject({ name: 'film.mp4', mime: 'video/mp4', warnings: [] });
    expect(textOf(made)).toBe(SRT.trim());
    expect(probed(made.path).streams).toMatchObject([
      { codec_name: 'h264', bit_rate: video.meta.video_bitrate },
      { codec_name: 'aac', bit_rate: video.meta.audio_bitrate },
      { codec_name: 'mov_text', tags: { language: 'deu', handler_name: 'Deutsch, "neu"' } },
    ]);
    expect(boxesOf(made.path).slice(0, 2)).toEqual(['ftyp', 'moov']);
  });

  it('replaces earlier tracks unless they are to be kept', async () => {
    const first = { ...(await add([video, cue('One')], { language: 'eng' })), role: 'video' };
    const replaced = await add([first, cue('Two'), cue('Three')]);
    expect(replaced.meta.num_subtitles).toBe(2);
    expect(textOf(replaced)).toContain('Two');
    const kept = await add([first, cue('Deux')], { keep_subtitles: true, language: 'fra' });
    const languages = probed(kept.path).streams.map(({ tags }) => tags.language);
    expect(languages.slice(2)).toEqual(['eng', 'fra']);
    expect(textOf(kept, 0) + textOf(kept, 1)).toMatch(/One[^]*Deux/);
  });

  it('shows overlapping cues together, and none after the end', async () => {
    const vtt =
      'WEBVTT\n\n00:00.000 --> 00:01.000\nA\n\n00:00.500 --> 00:09.000\nB\n\n00:20.000 --> 00:21.000\nC';
    const made = await add([video, subtitles(vtt, 'a.vtt')]);
    expect(textOf(made).split('\n\n')).toEqual([
      '1\n00:00:00,000 --> 00:00:00,500\nA',
      '2\n00:00:00,500 --> 00:00:01,000\nA\nB',
      '3\n00:00:01,000 --> 00:00:02,000\nB',
    ]);
    expect(made.meta.duration).toBe(2);
  });

  it.each([
    ['a.mkv', H264, {}, 'a.mkv', ['h264', 'subrip']],
    ['a.avi', '', {}, 'a.mp4', ['h264', 'mov_text']],
    ['a.mp4', H264, { preset: 'webm', width: 32, height: 18 }, 'a.webm', ['vp8', 'webvtt']],
  ])('picks the format for %s %s with %j', async (input, options, params, name, codecs) => {
    const file = await recorded(input, `-f lavfi -i color=s=64x36:r=5:d=2 ${options}`);
    const made = await add([file, subtitles(SRT)], params);
    expect([made.name, made.meta.width]).toEqual([name, params.width ?? 64]);
    expect(probed(made.path).streams.map(({ codec_name }) => codec_name)).toEqual(codecs);
    expect(textOf(made)).toBe(SRT.trim());
  });

  it('warns of a language that MP4 drops, and of subtitles that come too late', async () => {
    const { warnings } = await add([still, subtitles(SRT)], { language: 'de' });
    expect(warnings).toEqual([
      '"still.mp4" ends before the first of its subtitles begins.',
      expect.stringContaining('only as three letters'),
    ]);
  });
});

describe('burned', () => {
  /** How many pixels of a colour a frame has, and the box around them. */
  function inkOf(frame, color = 'white') {
    const [xs, ys] = [[], []];
    for (let at = 0; at < frame.width * frame.height; at++) {
      const [x, y] = [at % frame.width, Math.floor(at / frame.width)];
      if (frame.colorAt(x, y) === color) [xs[xs.length], ys[ys.length]] = [x, y];
    }
    const [left, right] = [Math.min(...xs), Math.max(...xs)];
    return { count: xs.length, left, right, top: Math.min(...ys), bottom: Math.max(...ys) };
  }

  async function burn(params, text = 'HIH') {
    const style = { subtitles_type: 'burned', font_size: 80, output_meta: false, ...params };
    return frameAt((await add([still, cue(text)], style)).path);
  }

  let plain;
  beforeAll(async () => {
    plain = await burn({});
  });

  it('shows a cue during its time only, at the bottom, and adds no track', async () => {
    const made = await add([video, subtitles(SRT)], { subtitles_type: 'burn', font_size: 40 });
    const [before, during, after] = [0.4, 0.5, 1].map((at) => inkOf(frameAt(made.path, at)));
    expect([before.count, after.count]).toEqual([0, 0]);
    expect(during.top).toBeGreaterThan(115);
    expect(Math.abs(during.left + during.right - 256)).toBeLessThan(6);
    expect(during.right - during.left).toBeLessThan(inkOf(plain).right - inkOf(plain).left);
    expect(probed(made.path).streams).toMatchObject([
      { nb_read_packets: 20 },
      { bit_rate: video.meta.audio_bitrate },
    ]);
  });

  it('takes a position and colours, and scales with the frame that it is drawn on', async () => {
    const frame = await burn({
      ...{ position: 'top-left', font_color: '#ff0', border_color: '00ff0000', outline_width: 6 },
      ...{ width: 256, height: 288, background: 'black' },
    });
    const [letters, outline] = [inkOf(frame, 'yellow'), inkOf(frame, 'red')];
    expect(Math.max(letters.left, letters.top)).toBeLessThan(35);
    expect(letters.count / inkOf(plain).count).toBeCloseTo(4, -0.3);
    expect(letters.left - outline.left).toBeCloseTo(6, -0.5);
  });

  it('draws a box or a shadow, which may be transparent', async () => {
    const style = { outline_width: 8, border_color: 'red' };
    const letters = inkOf(plain);
    const box = await burn({ ...style, border_style: 'box' }, 'H     H');
    expect(box.colorAt(128, letters.top + 5)).toBe('red');
    const shadow = inkOf(await burn({ ...style, border_style: 'shadow' }), 'red');
    expect([shadow.left > letters.left, shadow.bottom > letters.bottom]).toEqual([true, true]);
    const clear = await burn({ border_style: 'box', border_color: 'ffff0000' }, 'H     H');
    expect(clear.colorAt(128, letters.top + 5)).toBe('blue');
  });

  it('takes weight and slant from parameters, from the name of the font and from tags', async () => {
    const styled = inkOf(await burn({ bold: true, italic: true }));
    expect(styled.count).toBeGreaterThan(inkOf(plain).count * 1.15);
    expect(inkOf(await burn({ font: 'Arial-BoldItalic' }))).toEqual(styled);
    expect(inkOf(await burn({}, '<b><i>HIH</i></b>'))).toEqual(styled);
    expect(inkOf(await burn({ bold: true }))).not.toEqual(styled);
    expect(inkOf(await burn({ font: 'Monospace' }))).not.toEqual(inkOf(plain));
  });

  it("draws a cue's colour, and braces and backslashes as text", async () => {
    const frame = await burn({}, '<font color="#00ff00">H</font>{H}\\NH');
    const [green, white] = [inkOf(frame, 'green'), inkOf(frame)];
    expect(green.right).toBeLessThan(white.left);
    expect(white.bottom - white.top).toBeLessThan(45);
    expect(white.count).toBeGreaterThan(inkOf(plain).count * 1.3);
  });
});

it.each([
  ['no subtitles', () => [video, { ...video, role: 'subtitles' }], {}, 'came without subtitles'],
  [
    'a file without cues',
    () => [video, subtitles('ffconcat version 1.0\nfile a.srt\n')],
    {},
    `"a.srt" can't be read: it has no SRT or WebVTT subtitles.`,
  ],
  ['a format without tracks', () => [video, cue('A')], { preset: 'flash' }, 'no subtitle track'],
  [
    'burning into a copy',
    () => [video, cue('A')],
    { subtitles_type: 'burned', ffmpeg: { vcodec: 'copy' } },
    'encoded, not copied',
  ],
  ['a font that would add to the script', () => [video], { font: 'A\n[Fonts]' }, 'one font'],
])('refuses %s', async (_, files, params, cause) => {
  await expect(add(files(), params)).rejects.toThrow(cause);
});
