import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { formatFilterGraph, parseFilterGraph, PRESET_NAMES } from '@millrace/assembly';
import { tempDir } from '@millrace/testing';
import { encodingArgs, planEncoding, secondsKept } from './encoding.ts';

const ffmpeg = (args: string[]) =>
  execFileSync('ffmpeg', ['-v', 'error', ...args], { stdio: 'pipe' });

it('has options that ffmpeg takes for every preset', () => {
  const folder = tempDir();
  const sources = ['color=s=64x64:d=0.08', 'sine=d=0.08'].flatMap((s) => ['-f', 'lavfi', '-i', s]);
  // The rungs of a ladder differ only in their numbers.
  const families = new Map(PRESET_NAMES.map((name) => [name.replace(/\d+[pk]/, ''), name]));
  const outputs = [...families.values()].flatMap((preset, index) => [
    ...encodingArgs(planEncoding({ preset })),
    join(folder, String(index)),
  ]);
  expect(() => ffmpeg([...sources, ...outputs])).not.toThrow();
});

it.each([
  [undefined, {}, ['mp4', 'libx264', 'aac']],
  [undefined, { 'c:v': 'libvpx' }, ['webm', 'libvpx', 'libopus']],
  ['empty', { vn: true, 'c:a': 'libmp3lame' }, ['mp3', undefined, 'libmp3lame']],
  ['ipad', { f: 'webm' }, ['webm', 'libvpx-vp9', 'libopus']],
  ['hevc', { f: 'matroska' }, ['mkv', 'libx265', 'aac']],
  ['mp3', { f: 'wav' }, ['wav', undefined, 'pcm_s16le']],
  ['aac', {}, ['m4a', undefined, 'aac']],
])('finds the container and the codecs of %s with %j', (preset, options, expected) => {
  const { extension, video, audio } = planEncoding({ preset, ffmpeg: options });
  expect([extension, video?.codec, audio?.codec]).toEqual(expected);
});

it("leaves out what only the preset's own encoder understands", () => {
  const { options } = planEncoding({ preset: 'ipad', ffmpeg: { 'c:v': 'libx265' } });
  expect([options.get('profile:v'), options.get('b:v')]).toEqual([undefined, '700k']);
});

it.each([
  [{}, 100],
  [{ ss: '1:30' }, 10],
  [{ ss: '10', to: '25.5' }, 15.5],
  [{ t: '500ms', to: '9' }, 0.5],
])('keeps so much of 100 s with %j', (options, seconds) => {
  expect(secondsKept(planEncoding({ ffmpeg: options }), 100)).toBe(seconds);
});

it('reads and writes the quotes and escapes of a graph as ffmpeg does', () => {
  const values = [`'a, b'`, `a\\\\:b\\;c`, `'it'\\\\\\''s [x]'`, ` \\\\\\ a=b\\\\\\\\ `];
  const setters = values.map((value, at) => `metadata=add:k${at}:value=${value}`).join(',');
  const printed = (graph: string) => {
    const whole = `color=s=2x2,${graph},metadata=print:file=-`;
    const text = String(ffmpeg(['-filter_complex', whole, '-frames:v', '1', '-f', 'null', '-']));
    return [...text.matchAll(/^k\d=(.*)$/gm)].map(([, value]) => value).slice(0, values.length);
  };
  const graph = parseFilterGraph(setters);
  const read = graph.flat().map(({ options }) => options[2].value);
  expect(printed(setters)).toEqual(read);
  expect(printed(formatFilterGraph(graph))).toEqual(read);
});
