import { avInputOf, ffmpegOutput, interestOf, MediaError, TELLING } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { finish } from '../finish.ts';
import type { Params, Strategy } from '../strategy.ts';
import { planVideo, type VideoPlan } from '../video/plan.ts';

interface Spot {
  /** Of the duration. */
  share: number;
  /** Whether to decode from the keyframe before it up to the spot, or take that keyframe. */
  isExact: boolean;
}

/** The first costs one keyframe and mostly does. A short video's only keyframe may be its fade-in. */
const SPOTS: readonly Spot[] = [
  { share: 1 / 3, isExact: false },
  { share: 0.55, isExact: true },
  { share: 0.85, isExact: true },
  { share: 0.1, isExact: true },
];

/** For a file that is cut short or has no index. If this fails too, its failure is the reason. */
const START: Spot = { share: 0, isExact: true };

export const frame: Strategy = async (run) => {
  const { params } = run;
  const plan = await planVideo(run, params.zoom);
  const data = (await bestFrame(run, plan)) ?? (await grab(run, plan, START));
  if (!data) throw new MediaError('no frame can be decoded');
  const pixels = { data, width: plan.cut.width, height: plan.cut.height, channels: 4 } as const;
  return finish(pixels, plan, params);
};

async function bestFrame(run: RobotRun<Params>, plan: VideoPlan): Promise<Buffer | undefined> {
  let best: { data: Buffer; interest: number } | undefined;
  for (const spot of SPOTS) {
    const data = await grab(run, plan, spot).catch((error: unknown) => {
      // Damage at one spot says nothing of the others.
      if (!(error instanceof MediaError)) throw error;
    });
    if (!data) continue;
    const interest = interestOf(data);
    if (interest >= TELLING) return data;
    if (!best || interest > best.interest) best = { data, interest };
  }
  return best?.data;
}

async function grab(
  { file, limits, signal }: RobotRun<Params>,
  { duration, filters, cut }: VideoPlan,
  { share, isExact }: Spot,
): Promise<Buffer | undefined> {
  const options = [
    ...(share > 0 ? ['-ss', (share * duration).toFixed(3)] : []),
    // Each further thread would decode a further keyframe before the first comes out.
    ...(isExact ? [] : ['-noaccurate_seek', '-skip_frame', 'nokey', '-threads', '1']),
  ];
  const args = [
    ...['-map', '0:V:0', '-vf', filters.join(','), '-filter_threads', '1'],
    ...['-fps_mode', 'passthrough', '-frames:v', '1', '-threads', '1', '-f', 'rawvideo', 'pipe:1'],
  ];
  const inputs = [await avInputOf(file, options)];
  const length = cut.width * cut.height * 4;
  const data = await ffmpegOutput({ inputs, args, subject: file.name, limits, signal }, length);
  return data.length === length ? data : undefined;
}
