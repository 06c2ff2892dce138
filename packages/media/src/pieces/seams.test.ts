import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  findSeams,
  frameNumbers,
  numberedVideo,
  tempDir,
  toolOutput,
  type NumberedVideo,
} from '@millrace/testing';
import { LIMITS, mediaFile, NEVER } from '../../test/fixtures.ts';
import { probe } from '../av/probe.ts';
import { encodePiece, PieceGrid, readTimeline, streamPiece, type PieceRecipe } from './index.ts';

const SECONDS = 6.2;
const PIECE_SECONDS = 2;
const H264 = '-c:v libx264 -preset veryfast -g 45';
const ENCODER = ['-c:v', 'libx264', '-preset', 'ultrafast'];
const AAC = ['-c:a', 'aac', '-b:a', '160k', '-aac_coder', 'fast'];
const WHOLE = { from: 0, to: SECONDS };

const source = (name: string, more: Partial<NumberedVideo> = {}) =>
  numberedVideo({ name, seconds: SECONDS, options: H264, ...more });

async function remuxed(path: string, name: string, before: string[], after: string[] = []) {
  const copy = join(tempDir(), name);
  await toolOutput('ffmpeg', [...before, '-i', path, '-c', 'copy', ...after, copy]);
  return copy;
}

async function recipeFor(path: string): Promise<PieceRecipe> {
  const target = { file: mediaFile('clip', readFileSync(path)), limits: LIMITS, signal: NEVER };
  const timeline = await readTimeline(target, await probe(target));
  return {
    source: { inputs: [{ path }], subject: 'clip', limits: LIMITS, signal: NEVER, cwd: tempDir() },
    timeline,
    grid: new PieceGrid(timeline.rate, timeline.duration, PIECE_SECONDS),
    picture: (from, to) => `${from}null${to}`,
    videoOptions: ENCODER,
    sound: { sampleRate: 48_000, options: AAC },
  };
}

async function pieceOf(recipe: PieceRecipe, piece: number) {
  const chunks: Buffer[] = [];
  for await (const chunk of streamPiece(recipe, piece)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

async function joined(count: number, make: (piece: number) => Promise<Buffer>) {
  const pieces: Buffer[] = [];
  for (let piece = count - 1; piece >= 0; piece--) pieces.unshift(await make(piece));
  const path = join(tempDir(), 'joined.ts');
  writeFileSync(path, Buffer.concat(pieces));
  return path;
}

async function inPieces(path: string) {
  const recipe = await recipeFor(path);
  return joined(recipe.grid.count, (piece) => pieceOf(recipe, piece));
}

const counting = (length: number, shown = (frame: number) => frame) =>
  Array.from({ length }, (_, frame) => shown(frame));

describe('pieces that are made apart join without a seam', () => {
  const ntsc = { rate: '30000/1001', sound: { sampleRate: 44_100 } };
  const vp9 = '-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -g 45 -c:a libopus';
  const hevc = '-c:v libx265 -preset ultrafast -x265-params log-level=0:keyint=100:scenecut=0';

  it.each<[string, string, Partial<NumberedVideo>, number]>([
    ['29.97 fps with 44.1 kHz sound', 'a.mp4', ntsc, 186],
    [
      'Matroska, which rounds to milliseconds',
      'a.mkv',
      { rate: '24000/1001', options: `${H264} -c:a aac` },
      149,
    ],
    ['WebM with Opus', 'a.webm', { options: vp9 }, 186],
    ['a recording with no duration and no index', 'a.webm', { options: `${vp9} -live 1` }, 186],
    ['MPEG-TS with long open GOPs', 'a.ts', { options: `${hevc} -c:a aac` }, 186],
  ])('for %s', async (_, name, more, frames) => {
    const path = await inPieces(await source(name, more));
    expect(await findSeams(path, { numbers: counting(frames), tone: WHOLE })).toEqual([]);
  });

  it('for a variable rate, with a still that outlasts a piece', async () => {
    const filters = `select='not(between(n,40,130))*not(eq(mod(n,7),2))'`;
    const options = `${H264} -x264-params b-adapt=0 -force_key_frames 4.36`;
    const original = await source('a.mp4', { filters, options });
    const numbers = await frameNumbers(original, 'fps=30');
    expect(numbers.slice(128, 133)).toEqual([39, 39, 39, 131, 132]);
    expect(await findSeams(await inPieces(original), { numbers, tone: WHOLE })).toEqual([]);
  });

  it('for an edit list that hides the first second', async () => {
    const path = await inPieces(await remuxed(await source('a.mp4'), 'cut.mp4', ['-ss', '1']));
    const numbers = counting(156, (frame) => frame + 30);
    expect(await findSeams(path, { numbers, tone: { from: 0, to: SECONDS - 1 } })).toEqual([]);
  });

  it('for sound that starts late and ends early', async () => {
    const tone = { from: 1.5, to: 3 };
    const path = await inPieces(await source('a.mp4', { sound: tone }));
    expect(await findSeams(path, { numbers: counting(186), tone })).toEqual([]);
  });

  it('for sound on both sides of the picture, whose first and last frames are held', async () => {
    const more = { seconds: 2, filters: 'setpts=PTS+1/TB', sound: { to: 6 } };
    const path = await inPieces(await source('a.mkv', { ...more, options: `${H264} -c:a flac` }));
    const numbers = counting(180, (frame) => Math.min(59, Math.max(0, frame - 30)));
    expect(await findSeams(path, { numbers, tone: { from: 0, to: 6 } })).toEqual([]);
  });

  it('for a silent video whose frame size changes', async () => {
    const half = { seconds: 1.5, sound: null, options: `${H264} -bf 0` };
    const small = await source('a.h264', { ...half, filters: 'scale=80:44' });
    const both = join(tempDir(), 'both.h264');
    writeFileSync(
      both,
      Buffer.concat([readFileSync(await source('a.h264', half)), readFileSync(small)]),
    );
    const path = await inPieces(await remuxed(both, 'both.mkv', ['-r', '30']));
    const numbers = counting(90, (frame) => frame % 45);
    expect(await findSeams(path, { numbers, tone: null })).toEqual([]);
  });

  it('but not when they are cut with -ss and -t', async () => {
    const original = await source('a.mp4', ntsc);
    const path = await joined(3, (piece) =>
      toolOutput('ffmpeg', [
        ...['-ss', String(piece * PIECE_SECONDS), '-t', piece < 2 ? '2' : '3', '-i', original],
        ...[...ENCODER, ...AAC, '-ar', '48000'],
        ...['-output_ts_offset', String(10 + piece * PIECE_SECONDS), '-f', 'mpegts', '-'],
      ]),
    );
    const seams = await findSeams(path, { numbers: counting(186), tone: WHOLE });
    expect(seams.map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(['video timestamps', 'audio timestamps', 'waveform']),
    );
    expect(seams.find(({ kind }) => kind === 'waveform')?.at).toBeCloseTo(PIECE_SECONDS, 0);
  });
});

it('writes a piece of video alone to a file, and reports its progress', async () => {
  const recipe = { ...(await recipeFor(await source('a.mp4'))), sound: null };
  const shares: number[] = [];
  await encodePiece(recipe, 1, ['-f', 'nut', 'piece'], (share) => shares.push(share));
  const path = join(recipe.source.cwd, 'piece');
  expect(await frameNumbers(path)).toEqual(counting(60, (frame) => frame + 60));
  const entries = ['-show_entries', 'stream=codec_type', '-of', 'csv=p=0'];
  expect(String(await toolOutput('ffprobe', [...entries, path]))).toBe('video\n');
  expect(shares.at(-1)).toBe(1);
});

it('fails on a source that breaks off, where ffmpeg itself exits with 0', async () => {
  const options = '-c:v libx264 -preset ultrafast -g 1 -movflags faststart';
  const path = await source('a.mp4', { sound: null, options });
  const recipe = await recipeFor(path);
  truncateSync(path, Math.round(statSync(path).size * 0.85));
  const short = /^it gave [1-9]\d of the 66 frames from 4\.0 s on \(.+\)$/;
  await expect(pieceOf(recipe, 2)).rejects.toThrow(short);
  await expect(encodePiece(recipe, 2, ['-f', 'nut', 'piece'])).rejects.toThrow(short);
});
