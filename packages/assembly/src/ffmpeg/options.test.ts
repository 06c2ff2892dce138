import fc from 'fast-check';
import { readInstructions } from '../instructions/read-instructions.ts';
import { videoEncodingParams } from '../robots/ffmpeg-params.ts';
import { formatFilterGraph, OptionRefusal, parseFilterGraph } from './filter-graph.ts';
import { admitFilterGraph } from './filters.ts';

const admitted = (options: object) => videoEncodingParams.ffmpeg.parse(options);

function problemsOf(ffmpeg: object) {
  const steps = { step: { robot: '/video/encode', ffmpeg } };
  return readInstructions({ steps }, { maxSteps: 10, maxJsonDepth: 10 }).problems;
}

describe('admits', () => {
  it.each([
    [
      { 'codec:v': 'h264', acodec: 'libfdk_aac' },
      { 'c:v': 'libx264', 'c:a': 'aac' },
    ],
    [
      { c: 'copy', 'c:v:0': 'libx264' },
      { 'c:v': 'libx264', 'c:a': 'copy' },
    ],
    [
      { b: '2000K', ab: 96_000, 'qscale:a': 2 },
      { 'b:v': '2000K', 'b:a': '96000', 'q:a': '2' },
    ],
    [
      { b: { v: 1, a: 2 }, codec: { a: 'mp3' } },
      { 'b:v': '1', 'b:a': '2', 'c:a': 'libmp3lame' },
    ],
    [
      { 'level:v': 3.1, 'crf:v': 0, '-r': '30000/1001' },
      { level: '3.1', crf: '0', r: '30000/1001' },
    ],
    [
      { an: true, vn: 'false', r: null, af: '', y: true },
      { an: true, vn: null, r: null, 'filter:a': null },
    ],
    [
      { map: ['0:v:0', '0:a?'], f: 'mkv' },
      { map: ['0:v:0', '0:a?'], f: 'matroska' },
    ],
    [{ 'metadata:s:a:0': { language: 'deu' } }, { 'metadata:s:a:0': ['language=deu'] }],
    [
      { 'x265-params': { 'vbv-maxrate': 5, 'b-adapt': 2 } },
      { 'x265-params': 'vbv-maxrate=5:b-adapt=2' },
    ],
    [
      { x264opts: 'keyint=24:min_keyint=24:no-scenecut' },
      { x264opts: 'keyint=24:min-keyint=24:no-scenecut=1' },
    ],
    [{ vf: ' scale=-2:720 , hflip,' }, { 'filter:v': 'scale=-2:720,hflip' }],
    [
      { filter_complex: { a: '[0:v]hflip[x]', b: '[x]vflip' } },
      { filter_complex: '[0:v]hflip[x];[x]vflip' },
    ],
  ])('%j', (written, expected) => {
    expect(admitted(written)).toEqual(expected);
    expect(admitted(expected)).toEqual(expected);
  });

  it('text that only looks like a filter or an option', () => {
    const [[filter]] = parseFilterGraph(admitFilterGraph("drawtext=text='a,movie=b\\:textfile=c'"));
    expect(filter.options).toEqual([{ key: 'text', value: 'a,movie=b:textfile=c' }]);
  });

  it('a variable, which is judged when it has its value', () => {
    expect(problemsOf({ ss: '${fields.start}', vf: 'scale=${fields.width}:-2' })).toEqual([]);
  });
});

it.each([
  ['i', 'other.mp4', 'as the option "i" can'],
  ['passlogfile', 'log', 'as the option "passlogfile" can'],
  ['filter_script:v', 'script', 'as the option "filter_script:v" can'],
  ['/vf', 'script', 'as the option "/vf" can'],
  ['constructor', 1, 'which "constructor" is not'],
  ['f', 'hls', 'a format that is written to one file'],
  ['f', 'tee', 'a format that is written to one file'],
  ['vcodec', 'h264_v4l2m2m', 'a software encoder'],
  ['flags', '+cgop+pass1', 'none for two passes'],
  ['flags', 512, 'flags by name'],
  ['pix_fmt', 'gray,movie', 'a pixel format'],
  ['x264-params', 'ref=1:stats=log', 'the encoder\'s setting "stats"'],
  ['x264opts', 'dump_yuv=out', 'the encoder\'s setting "dump_yuv"'],
  ['x264-params', "ref='1:cqm=file'", 'the encoder\'s setting "ref"'],
  ['x265-params', { csv: 'out' }, 'the encoder\'s setting "csv"'],
  ['vf', 'movie=other.mp4[a];[in][a]overlay', 'the filter "movie" can'],
  ['vf', "null,'mo'v\\ie@x=other.mp4", 'the filter "movie" can'],
  ['filter:v:0', 'subtitles=a.srt', 'the filter "subtitles" can'],
  ['vf', 'lut3d=a.cube', 'the filter "lut3d" can'],
  ['vf', 'metadata=print:file=out', 'the filter "metadata" can'],
  ['af', 'asendcmd=f=commands', 'the filter "asendcmd" can'],
  ['lavfi', 'azmq', 'the filter "azmq" can'],
  ['vf', 'drawtext=textfile=a', 'the option "textfile" of the filter "drawtext"'],
  ['vf', "drawtext='text=a:fontfile=b'", 'the option "fontfile" of the filter "drawtext"'],
  ['vf', 'drawtext=text=a\\: textfile =b', 'the option "textfile" of the filter "drawtext"'],
  ['vf', 'drawtext=a.ttf:hello', 'an unnamed option of the filter "drawtext"'],
  ['vf', 'drawtext=text=a:font=/a.ttf', 'the name of a family'],
  ['vf', 'curves=plot=out', 'the option "plot" of the filter "curves"'],
  ['vf', 'paletteuse=0:0:0:0:0:out', 'an unnamed option of the filter "paletteuse"'],
  ['vf', 'scale=/w=file', 'the option "/w" of the filter "scale"'],
  ['vf', 'tomorrows_filter', 'which "tomorrows_filter" is not'],
  ['vf', 'null[a]x', 'between its filters'],
  ['metadata', 'title=a\0b', 'without a NUL'],
  ['ss', 'soon', 'a time such as'],
])('refuses %s: %j', (name, value, reason) => {
  expect(problemsOf({ [name]: value })).toMatchObject([
    {
      code: 'VIDEO_ENCODE_VALIDATION',
      path: ['steps', 'step', 'ffmpeg', name],
      message: expect.stringContaining(reason),
    },
  ]);
});

describe('a filter graph', () => {
  const soup = (...more: string[]) =>
    fc.string({ unit: fc.constantFrom(...`\\':=,;[] \na@/é`, ...more), maxLength: 14 });

  it('keeps any value through writing and reading', () => {
    const option = fc.record({ key: fc.constantFrom(null, 'text'), value: soup() });
    const survives = fc.property(fc.array(option), (options) => {
      const graph = [[{ inputs: ['0:v'], name: 'drawtext', options, outputs: ['out'] }]];
      expect(parseFilterGraph(formatFilterGraph(graph))).toEqual(graph);
    });
    fc.assert(survives, { seed: 6, numRuns: 300 });
  });

  it('is either refused or means the same once it is written anew', () => {
    const isStable = fc.property(soup('scale', 'movie', 'textfile', ',null'), (tail) => {
      const written = `drawtext=text=${tail}`;
      let graph;
      try {
        graph = admitFilterGraph(written);
      } catch (error) {
        return error instanceof OptionRefusal;
      }
      expect(parseFilterGraph(graph)).toEqual(parseFilterGraph(written));
    });
    fc.assert(isStable, { seed: 6, numRuns: 500 });
  });
});
