import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { encodingArgs, planEncoding } from '@millrace/media';
import { exec } from '../corpus.ts';
import { interleave, median, timeMs, type Case, type Row } from '../measure.ts';
import { publish, withMillrace } from '../millrace.ts';
import { withRangeOrigin, type RangeOrigin } from '../range-origin.ts';

const VARIANT = { preset: 'hls/720p' } as const;
const SEGMENT_SECONDS = 6;
const CLIP_SECONDS = 12;
const MIDDLE = 5;
const ROUNDS = 7;

/** Gives the master URL of a file under a name that no cache has seen. */
type ColdUrl = (name: string) => string;

const ffmpeg = (...args: string[]): Promise<unknown> =>
  exec('ffmpeg', ['-v', 'error', '-y', ...args]);

/** 1080p at 30 fps with a keyframe every 2 s, as `{minutes}.mp4`. The index is at the end. */
async function makeVideos(scratch: string, bitrate: string, lengths: number[]): Promise<void> {
  const clip = join(scratch, 'clip.mp4');
  const picture = `testsrc2=size=1920x1080:rate=30:duration=${CLIP_SECONDS},noise=alls=6:allf=t`;
  // Sound that outlasted the picture would leave a gap in it at each repeat.
  const sound = `sine=sample_rate=48000:duration=${CLIP_SECONDS - 0.05}`;
  const encoding = `-c:v libx264 -preset veryfast -g 60 -b:v ${bitrate} -ac 2`.split(' ');
  await ffmpeg('-f', 'lavfi', '-i', picture, '-f', 'lavfi', '-i', sound, ...encoding, clip);
  for (const minutes of lengths) {
    const repeats = String((minutes * 60) / CLIP_SECONDS - 1);
    await ffmpeg(
      '-stream_loop',
      repeats,
      '-i',
      clip,
      '-c',
      'copy',
      join(scratch, `${minutes}.mp4`),
    );
  }
}

function withOndemand<T>(
  scratch: string,
  work: (coldUrl: ColdUrl, origin: RangeOrigin) => Promise<T>,
): Promise<T> {
  return withRangeOrigin(scratch, (origin) => {
    const source = `${origin.url}/\${fields.input}`;
    const steps = {
      imported: { robot: '/http/import', url: source, return_file_stubs: true },
      hls: { robot: '/video/ondemand', variants: { '720p': VARIANT } },
      served: { robot: '/file/serve' },
    };
    const serve = async (url: string): Promise<T> => {
      const template = await publish(url, steps);
      return work((name) => `${template}/${randomUUID()}/${name}`, origin);
    };
    return withMillrace(scratch, serve, { MILLRACE_OUTBOUND_ALLOW: '127.0.0.1' });
  });
}

async function linkIn(playlist: string, index: number): Promise<string> {
  const text = await (await fetch(playlist)).text();
  const link = text.match(/^\?.*/gm)?.[index];
  if (!link) throw new Error(`Expected a playlist, got: ${text}`);
  return new URL(link, playlist).href;
}

/** Resolves to the milliseconds until its first byte, once it is whole. */
async function download(segment: string): Promise<number> {
  const start = performance.now();
  const response = await fetch(segment);
  if (!response.ok || response.headers.get('x-cache') !== 'MISS' || !response.body)
    throw new Error(`Expected a cold segment, got: ${(await response.text()).slice(0, 500)}`);
  let firstByte: number | undefined;
  const write = (): void => void (firstByte ??= performance.now() - start);
  await response.body.pipeTo(new WritableStream({ write }));
  return firstByte ?? NaN;
}

/** As a player does, ours reads the playlists first. That also fetches the source's index. */
export const ondemandSegment: Case = async ({ scratch }) => {
  await makeVideos(scratch, '8M', [1]);
  const video = join(scratch, '1.mp4');
  const cut = ['-ss', String(MIDDLE * SEGMENT_SECONDS), '-t', String(SEGMENT_SECONDS)];
  const settings = encodingArgs(planEncoding({ ...VARIANT, ffmpeg: { f: 'mpegts' } }));
  const plain = [...cut, '-i', video, '-vf', 'scale=1280:720', ...settings];
  const share = ((await stat(video)).size * SEGMENT_SECONDS) / 60;

  return withOndemand(scratch, async (coldUrl, origin): Promise<Row[]> => {
    const samples: { firstByte: number; bytes: number }[] = [];
    const ours = async (): Promise<number> => {
      const segment = await linkIn(await linkIn(coldUrl('1.mp4'), 0), MIDDLE);
      const before = origin.sentBytes;
      return timeMs(async () => {
        samples.push({ firstByte: await download(segment), bytes: origin.sentBytes - before });
      });
    };
    const theirs = (): Promise<number> => timeMs(() => ffmpeg(...plain, join(scratch, 'plain.ts')));
    const times = await interleave(ROUNDS, ours, theirs);
    const counted = samples.slice(1);
    const beside = { peer: 'ffmpeg on a local file, to its end', unit: 'ms', ...times };
    return [
      { work: 'A cold 6 s 720p segment from 1080p', ...beside, goal: { atMost: 1.25 } },
      {
        work: 'Its first byte',
        ...beside,
        ours: median(counted.map(({ firstByte }) => firstByte)),
        goal: { atMost: 0.3 },
      },
      {
        work: 'What it reads of the source, besides the index',
        peer: 'Its share of the source',
        unit: 'MB',
        ours: median(counted.map(({ bytes }) => bytes)) / 1e6,
        theirs: share / 1e6,
        goal: { atMost: 2.5 },
      },
    ];
  });
};

/** A start is both playlists and the whole first segment, with nothing cached. */
export const ondemandStart: Case = async ({ scratch }) => {
  await makeVideos(scratch, '2M', [1, 60]);
  return withOndemand(scratch, async (coldUrl) => {
    const start = (name: string) => (): Promise<number> =>
      timeMs(async () => download(await linkIn(await linkIn(coldUrl(name), 0), 0)));
    const times = await interleave(ROUNDS, start('60.mp4'), start('1.mp4'));
    const work = 'Starting a 1-hour 1080p video';
    return [{ work, peer: 'A 1-minute one', unit: 'ms', ...times, goal: { atMost: 1.3 } }];
  });
};
