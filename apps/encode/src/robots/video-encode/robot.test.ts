import { readFileSync, statSync } from 'node:fs';
import {
  boxesOf,
  ffmpeg,
  frameAt,
  frameNumbers,
  H264,
  numberedVideo,
  probed,
  recorded,
  samplesOf,
  saved,
  uploaded,
} from '@millrace/testing';
import sharp from 'sharp';
import { clip, encode, encoded, halves, tone } from '../../../test/video-encode.ts';

const SMALL = { width: 64, height: 36 };
let video;
beforeAll(async () => {
  video = await clip();
});

describe('presets', () => {
  it.each([
    ['ipad_high', 'clip.mp4', 'video/mp4', 'h264', 'aac'],
    ['dash-360p-video', 'clip.mp4', 'video/mp4', 'h264', undefined],
    ['hevc', 'clip.mp4', 'video/mp4', 'hevc', 'aac'],
    ['webm', 'clip.webm', 'video/webm', 'vp8', 'vorbis'],
    ['web/webm/240p', 'clip.webm', 'video/webm', 'vp9', 'opus'],
    ['ogv', 'clip.ogv', 'video/ogg', 'theora', 'vorbis'],
    ['flash', 'clip.flv', 'video/x-flv', 'flv1', 'mp3'],
    ['wmv', 'clip.wmv', 'video/x-ms-wmv', 'wmv2', 'wmav2'],
    ['gif', 'clip.gif', 'image/gif', 'gif', undefined],
    ['mp3', 'clip.mp3', 'audio/mpeg', undefined, 'mp3'],
  ])('%s gives %s', async (preset, name, mime, videoCodec, audioCodec) => {
    const file = await encoded(video, { preset, ...SMALL });
    const found = probed(file.path);
    expect(file).toMatchObject({ name, mime });
    expect([found.video?.codec_name, found.audio?.codec_name]).toEqual([videoCodec, audioCodec]);
    expect(found.format.duration).toBeCloseTo(2, 0);
  });

  it("pads to the preset's size, keeps the frames and the tags, and puts the index first", async () => {
    const { path, meta } = await encoded(video, { preset: 'iphone', output_meta: true });
    expect(probed(path).video).toMatchObject({
      profile: 'Constrained Baseline',
      nb_read_packets: 20,
    });
    expect(meta).toMatchObject({
      width: 480,
      height: 320,
      title: 'Home',
      audio_samplerate: 44_100,
    });
    const { colorAt } = frameAt(path);
    expect([colorAt(9, 9), colorAt(9, 160), colorAt(470, 160)]).toEqual(['black', 'red', 'blue']);
    expect(boxesOf(path).filter((box) => /moov|mdat/.test(box))).toEqual(['moov', 'mdat']);
  });
});

describe('the picture', () => {
  const box = { width: 80, height: 80 };
  it.each([
    [{ ...box, background: '#00ff00' }, [80, 80, 'green', 'green']],
    [{ ...box, resize_strategy: 'fit' }, [80, 44, 'red', 'blue']],
    [{ ...box, resize_strategy: 'fillcrop' }, [80, 80, 'red', 'blue']],
    [{ width: 320, height: 180, zoom: false }, [320, 180, 'black', 'black']],
    [{ crop: { x1: '60%', y2: 41 } }, [64, 40, 'blue', 'blue']],
    [{ rotate: '180' }, [160, 90, 'blue', 'red']],
    [{ rotate: 270 }, [90, 160, 'blue', 'red']],
  ])('with %j', async (params, expected) => {
    const { width, height, colorAt } = frameAt((await encoded(video, params)).path);
    expect([width, height, colorAt(3, 3), colorAt(width - 4, height - 4)]).toEqual(expected);
  });

  it('turns a phone video upright, unless rotate is false', async () => {
    const turned = `-i ${saved(video.content)} -c copy -metadata:s:v rotate=90`;
    const phone = await recorded('phone.mp4', turned);
    const upright = frameAt((await encoded(phone)).path);
    const stored = frameAt((await encoded(phone, { rotate: false })).path);
    expect([upright.width, upright.colorAt(3, 3)]).toEqual([90, 'blue']);
    expect([stored.width, stored.colorAt(3, 3)]).toEqual([160, 'red']);
  });

  it('takes a silent video of an odd size with wide pixels', async () => {
    const odd = await recorded('odd.mkv', `${halves('82x46')},scale=81:45,setsar=2 -c:v ffv1`);
    const { video, audio } = probed((await encoded(odd)).path);
    expect(video).toMatchObject({ width: 162, height: 44, sample_aspect_ratio: '1:1' });
    expect([video.pix_fmt, audio]).toEqual(['yuv420p', undefined]);
  });

  it('maps HDR to BT.709', async () => {
    const tags = '-color_trc arib-std-b67 -color_primaries bt2020 -colorspace bt2020nc';
    const grey = `-f lavfi -i color=0xbfbfbf:s=64x36:d=0.2 -pix_fmt yuv420p10le -c:v ffv1 ${tags}`;
    const { path } = await encoded(await recorded('hlg.mkv', grey));
    expect(probed(path).video).toMatchObject({ color_transfer: 'bt709', color_primaries: 'bt709' });
    // 75 % of an HLG signal is the white of paper.
    expect(frameAt(path).at(9, 9)[1]).toBeGreaterThan(205);
  });

  it('goes on when the frame size changes', async () => {
    const piece = (size, at) =>
      ffmpeg('a.ts', `${halves(size, 1)} ${H264} -output_ts_offset ${at}`);
    const changing = Buffer.concat([piece('160x90', 1), piece('80x46', 2)]);
    const { path } = await encoded(await uploaded('a.ts', changing));
    expect(probed(path).video.nb_read_packets).toBe(20);
    expect(frameAt(path, 1.5).colorAt(150, 80)).toBe('blue');
  });
});

describe('images', () => {
  it('pads a GIF with black', async () => {
    const { colorAt } = frameAt(
      (await encoded(video, { preset: 'gif', width: 40, height: 40 })).path,
    );
    expect([colorAt(3, 3), colorAt(3, 20)]).toEqual(['black', 'red']);
  });

  it('takes an animated GIF, PNG or WebP', async () => {
    const gif = await recorded('loop.gif', `${halves('82x46')},scale=81:45,hue=H=t`);
    const webp = await sharp(gif.content, { animated: true }).webp().toBuffer();
    const png = await recorded('loop.png', `-i ${saved(gif.content)} -f apng`);
    for (const file of [gif, png, await uploaded('loop.webp', webp)]) {
      const { path, name } = await encoded(file);
      expect(probed(path).video).toMatchObject({ width: 80, height: 44, duration: 2 });
      expect([name, frameAt(path).colorAt(3, 3)]).toEqual(['loop.mp4', 'red']);
    }
  });

  it.each(['still.png', 'still.gif'])('skips %s', async (name) => {
    expect((await encode(await recorded(name, `${halves()} -frames:v 1`))).files).toEqual([]);
  });
});

describe('ffmpeg options', () => {
  it.each([
    [undefined, 'clip.jpg', 'jpeg'],
    ['png', 'clip.png', 'png'],
  ])('take one frame as image2, with the encoder %s', async (vcodec, name, format) => {
    const { files } = await encode(video, {
      ...SMALL,
      ffmpeg: { f: 'image2', vframes: 1, vcodec },
    });
    expect(files).toMatchObject([{ name, mime: `image/${format}` }]);
    expect(await sharp(files[0].path).metadata()).toMatchObject({ format, ...SMALL });
  });

  it('cut by ss and to, on the very frame', async () => {
    const path = await numberedVideo({ name: 'a.mp4', seconds: 3, rate: '10', options: H264 });
    for (const more of [{}, { vf: 'null' }]) {
      const ffmpeg = { ss: '00:01.5', to: 2, ...more };
      const file = await encoded({ name: 'a.mp4', path }, { ffmpeg });
      expect(await frameNumbers(file.path)).toEqual([15, 16, 17, 18, 19]);
    }
  });

  it('override the preset under any name, and null takes its option away', async () => {
    const ffmpeg = { acodec: 'libmp3lame', ar: null, r: 5, vprofile: 'high', s: '64x48' };
    const { video: picture, audio } = probed(
      (await encoded(video, { preset: 'iphone', ffmpeg })).path,
    );
    expect(picture).toMatchObject({ profile: 'High', nb_read_packets: 10, width: 64 });
    expect(audio).toMatchObject({ codec_name: 'mp3', sample_rate: 48_000 });
  });

  it("let a bitrate take the place of the preset's quality", async () => {
    const noisy = await recorded('a.mp4', `${halves()},noise=alls=60:allf=t ${H264}`);
    const params = { preset: 'web/mp4/240p', width: 160, height: 90 };
    const [free, held] = [
      await encoded(noisy, params),
      await encoded(noisy, { ...params, ffmpeg: { b: '20k' } }),
    ];
    expect(held.size).toBeLessThan(free.size / 4);
  });

  it('filter the picture and the sound', async () => {
    const vf = "hflip,scale=101:-1,drawtext=text='a\\: b, c':fontsize=9:x=40";
    const { path } = await encoded(video, { preset: 'ipad', ffmpeg: { vf, af: 'volume=0' } });
    const { width, colorAt } = frameAt(path);
    expect([width, colorAt(3, 40), Math.max(...samplesOf(path))]).toEqual([100, 'blue', 0]);
  });

  it.each([
    [{ filter_complex: 'hflip' }, [64, 'blue', 2]],
    [{ filter_complex: '[0:v][0:v]hstack[v]', map: ['[v]', '0:a'] }, [128, 'red', 2]],
    [{ filter_complex: '[0:a]atempo=2[a];[0]setpts=PTS/2[v]' }, [64, 'red', 2]],
    [{ filter_complex: '[0:a]volume=2' }, [64, 'red', 2]],
    [{ map: '0:v:0' }, [64, 'red', 1]],
    [{ map: 0 }, [64, 'red', 2]],
    [{ an: true }, [64, 'red', 1]],
  ])('%j work on the resized picture', async (ffmpeg, expected) => {
    const { path } = await encoded(video, { ...SMALL, ffmpeg });
    const { width, colorAt } = frameAt(path);
    expect([width, colorAt(3, 3), probed(path).streams.length]).toEqual(expected);
  });

  it('copy the streams into the same kind of file', async () => {
    const file = await encoded(video, { preset: 'empty', ffmpeg: { c: 'copy' } });
    const hashOf = (path) => String(ffmpeg('-', `-i ${path} -map 0:v -c copy -f md5`));
    expect([file.name, hashOf(file.path)]).toEqual(['clip.mov', hashOf(saved(video.content))]);
  });
});

it('adds hint tracks', async () => {
  const { streams } = probed((await encoded(video, { hint: true })).path);
  expect(streams.filter((stream) => stream.codec_tag_string === 'rtp ')).toHaveLength(2);
});

describe('segments', () => {
  let longer;
  beforeAll(async () => {
    longer = await recorded('talk.mp4', `${halves('64x36', 5)} ${tone(5)} ${H264}`);
  });
  const segmentsOf = async (params, more = {}) =>
    (await encode(longer, { segment: true, segment_duration: 2, ...params }, more)).files;
  const framesIn = (files) => files.map(({ path }) => probed(path).video.nb_read_packets);

  it('play alone and one after the other', async () => {
    const files = await segmentsOf({ preset: 'webm' });
    expect(files.map(({ name, mime, meta }) => [name, mime, meta.segment_index])).toEqual(
      [0, 1, 2].map((index) => [`talk${index}.ts`, 'video/mp2t', index]),
    );
    expect(framesIn(files)).toEqual([20, 20, 10]);
    expect(frameAt(files[2].path).colorAt(3, 3)).toBe('red');
    const joined = saved(Buffer.concat(files.map(({ path }) => readFileSync(path))));
    expect(ffmpeg('-', `-xerror -i ${joined} -an -s 2x2 -pix_fmt gray -f rawvideo`)).toHaveLength(
      200,
    );
  });

  it('are named as asked, and a name is never evaluated', async () => {
    const segment_name = '${fields.tag}-${segment_prefix}-${segment_number}-${segment_id}';
    const fields = { tag: '${segment_id}' };
    const [, { name }] = await segmentsOf({ segment_name, segment_prefix: 'p' }, { fields });
    expect(name).toMatch(/^\$\{segment_id\}-p-1-[\da-f]{32}\.ts$/);
  });

  it('start early by segment_time_delta', async () => {
    const ffmpeg = { force_key_frames: '1.6,2,3.6,4' };
    expect(framesIn(await segmentsOf({ ffmpeg, segment_time_delta: 0.7 }))).toEqual([16, 20, 14]);
  });
});

describe('failures', () => {
  it("give ffmpeg's words as the reason, and no path", async () => {
    const error = await encode(video, { ffmpeg: { vf: 'crop=998:998' } }).catch((thrown) => thrown);
    expect(error).toMatchObject({
      code: 'INVALID_INPUT_ERROR',
      message: expect.stringMatching(
        /^"clip.mov" can't be encoded: ffmpeg failed \(Invalid too big/,
      ),
      details: { reason: expect.stringMatching(/width '998'.*\n./) },
    });
    expect(error.details.reason).not.toMatch(/\/\w+\//);
  });

  it.each([
    [{ width: 64, ffmpeg: { vcodec: 'copy' } }, /copied can not be resized/],
    [{ preset: 'webm', hint: true }, /"hint" needs an MP4/],
    [{ segment: true, ffmpeg: { vcodec: 'vp9' } }, /can not hold the codec libvpx-vp9/],
    [{ preset: 'mp3', ffmpeg: { an: true } }, /no audio to encode/],
    [{ crop: { x1: 500 } }, /holds none of its 160x90 pixels/],
    [{ ffmpeg: { ss: 60 } }, /can't be encoded/],
    [{ width: 25_000, height: 25_000 }, /MILLRACE_MAX_IMAGE_PIXELS/],
  ])('with %j', async (params, message) => {
    await expect(encode(video, params)).rejects.toThrow(message);
  });

  it('judge an option again once its variables are filled in', async () => {
    const run = encode(
      video,
      { ffmpeg: { af: '${fields.af}' } },
      { fields: { af: 'amovie=a.wav' } },
    );
    await expect(run).rejects.toThrow(/ffmpeg\.af: .* as the filter "amovie" can/);
  });

  it('end a filter that never does', async () => {
    const ffmpeg = { af: 'apad', vn: true, f: 'wav' };
    const run = encode(video, { ffmpeg }, { limits: { maxExpandedBytes: 1_000_000 } });
    await expect(run).rejects.toThrow(/MILLRACE_MAX_EXPANDED_BYTES/);
  });

  it('are a warning where a file breaks off', async () => {
    const whole = ffmpeg('a.mp4', `${halves()},noise=alls=30:allf=t ${H264} -movflags faststart`);
    const { files, warnings } = await encode(
      await uploaded('a.mp4', whole.subarray(0, whole.length / 2)),
    );
    expect(statSync(files[0].path).size).toBeGreaterThan(0);
    expect(warnings[0].message).toMatch(/^ffmpeg passed over an error in "a.mp4"/);
  });
});
