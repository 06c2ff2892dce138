import { ffmpeg, H264, recorded, samplesOf, uploaded } from '@millrace/testing';
import sharp from 'sharp';

const RATE = 8000;
const CORNERS = ['black', 'blue', 'green', 'cyan', 'red', 'magenta', 'yellow', 'white'];

/** The result's metadata costs a run of ffprobe, so a test that reads it asks for it. */
export const NO_META = { output_meta: false };
export const META = { output_meta: true };

export const as = (role, file) => ({ ...file, role });

export function toneSource(hertz, seconds, { level = 0.5, rate = 44_100 } = {}) {
  return `-f lavfi -i aevalsrc=${level}*sin(2*PI*${hertz}*t):d=${seconds}:s=${rate}`;
}

export function tone(name, hertz, seconds, { options = '', ...shape } = {}) {
  return recorded(name, `${toneSource(hertz, seconds, shape)} ${options}`);
}

/** A video of one colour, with a tone if it has `hertz`. */
export function plainClip(name, color, seconds, { hertz, size = '64x36', rate = 10 } = {}) {
  const picture = `-f lavfi -i color=${color}:s=${size}:r=${rate}:d=${seconds}`;
  return recorded(name, `${picture} ${hertz ? toneSource(hertz, seconds) : ''} ${H264}`);
}

/** The name's extension picks the format. */
export async function photo(name, background, width = 64, height = 36) {
  const image = sharp({ create: { width, height, channels: 4, background } });
  return uploaded(name, await image.toFormat(name.split('.').pop()).toBuffer());
}

/** `level` is the amplitude of one frequency during a stretch of the sound. */
export function listen(path) {
  const samples = samplesOf(path, RATE);
  const level = (hertz, from, to) => {
    const stretch = samples.subarray(Math.round(from * RATE), Math.round(to * RATE));
    const along = (wave) =>
      stretch.reduce(
        (sum, sample, at) => sum + sample * wave((2 * Math.PI * hertz * at) / RATE),
        0,
      );
    return (2 * Math.hypot(along(Math.sin), along(Math.cos))) / stretch.length;
  };
  /** Those of `candidates` that sound around this second. */
  const tonesAt = (second, candidates = [400, 800, 1200]) =>
    candidates.filter((hertz) => level(hertz, second - 0.05, second + 0.05) > 0.05);
  /** The seconds at which a sound starts after a silence. */
  const onsets = () => {
    const loud = [...samples.keys()].filter((at) => Math.abs(samples[at]) > 0.15);
    return loud.filter((at, n) => n === 0 || at - loud[n - 1] > RATE / 20).map((at) => at / RATE);
  };
  return { seconds: samples.length / RATE, level, tonesAt, onsets };
}

/** Red, green and blue in every frame, around a point that is given in shares of the sides. */
export function watch(path, x = 0.5, y = 0.5) {
  const filters = `format=rgb24,crop=1:1:iw*${x}:ih*${y}`;
  const raw = ffmpeg('-', `-i ${path} -an -vf ${filters} -fps_mode passthrough -f rawvideo`);
  return Array.from({ length: raw.length / 3 }, (_, at) => [...raw.subarray(at * 3, at * 3 + 3)]);
}

export function colorOf(pixel) {
  return CORNERS[pixel.reduce((bits, level) => bits * 2 + Number(level > 127), 0)];
}

/** The colours at a point with their numbers of frames, as in `red 10, blue 5`. */
export function story(path, x, y) {
  const runs = [];
  for (const color of watch(path, x, y).map(colorOf)) {
    if (runs.at(-1)?.color === color) runs.at(-1).frames++;
    else runs.push({ color, frames: 1 });
  }
  return runs.map(({ color, frames }) => `${color} ${frames}`).join(', ');
}

/** For `toEqual`: levels within what a lossy codec changes. */
export function near(...levels) {
  return levels.map((level) => expect.closeTo(level, -1.3));
}
