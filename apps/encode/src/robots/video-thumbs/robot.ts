import { streamOfOption, type videoThumbs } from '@millrace/assembly';
import { blameFile, interestOf, loadSharp, MediaError } from '@millrace/media';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { contentAt } from '../../ffmpeg/run-encode.ts';
import { openFile } from '../../sources.ts';
import { Grabber, type Thumb } from './grabber.ts';
import { momentsOf, roundsOf } from './moments.ts';
import type { Params } from './params.ts';

/** A frame is judged at this width. */
const SAMPLE_WIDTH = 160;

const takeThumbs: Robot<typeof videoThumbs> = (run) => {
  const ignored = Object.keys(run.params.ffmpeg ?? {}).filter(
    (name) => streamOfOption(name) !== 'v',
  );
  if (ignored.length > 0) {
    run.warn(`Only options about the picture apply to thumbnails, and not ${ignored.join(', ')}.`);
  }
  return Promise.resolve(thumbsOf(run));
};

async function* thumbsOf(run: RobotRun<Params>): AsyncGenerator<NewFile> {
  const { file, params } = run;
  const [extension, mime] = params.format === 'png' ? ['png', 'image/png'] : ['jpg', 'image/jpeg'];
  const isOneOfMany = (params.offsets.length || params.count) > 1;
  const isSmart = params.smart && params.offsets.length === 0;
  let index = 0;
  try {
    const all = framesOf(run);
    const chosen = isSmart ? await mostTelling(all, params.count) : all;
    for await (const { moment, path } of chosen) {
      const name = `${file.basename}${isOneOfMany ? `-${index + 1}` : ''}.${extension}`;
      const meta = { thumb_index: index++, thumb_offset: moment };
      yield { name, mime, content: contentAt(path), meta };
    }
  } catch (error) {
    blameFile(file, 'gives no thumbnails')(error);
  }
}

async function* framesOf(run: RobotRun<Params>): AsyncGenerator<Thumb> {
  const source = await openFile(run);
  if (!source.video) throw new MediaError('it has no video');
  const grabber = new Grabber(run, source, source.video);
  const moments = momentsOf(run.params, grabber.span);
  let [tried, taken] = [0, 0];
  for (const batches of roundsOf(moments, source.video)) {
    const frames = await grabber.grab(batches);
    yield* frames;
    [tried, taken] = [tried + batches.flat().length, taken + frames.length];
    run.progress(tried / moments.length);
  }
  const name = JSON.stringify(run.file.name);
  if (tried === 0) run.warn(`${name} lasts ${grabber.span.end} s, and no offset lies within that.`);
  else if (taken === 0) throw grabber.failure;
  else if (taken < tried) run.warn(`Only ${taken} of ${tried} frames of ${name} can be decoded.`);
}

/** The best of each of `count` stretches, so that they aren't all of one scene. */
async function mostTelling(candidates: AsyncIterable<Thumb>, count: number): Promise<Thumb[]> {
  const sharp = await loadSharp();
  const scored: (Thumb & { interest: number })[] = [];
  for await (const frame of candidates) {
    const pixels = await sharp(frame.path).resize(SAMPLE_WIDTH).ensureAlpha().raw().toBuffer();
    scored.push({ ...frame, interest: interestOf(pixels) });
  }
  const edge = (stretch: number): number => Math.round((stretch * scored.length) / count);
  return Array.from({ length: count }, (_, stretch) =>
    scored.slice(edge(stretch), edge(stretch + 1)),
  ).flatMap((frames) => frames.sort((a, b) => b.interest - a.interest).slice(0, 1));
}

export default takeThumbs;
