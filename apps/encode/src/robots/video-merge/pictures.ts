import {
  downloadImage,
  MediaError,
  type Encoding,
  type PictureSource,
  type Size,
} from '@millrace/media';
import type { InputFile, RobotRun } from '@millrace/worker';
import { openClips, type Clip } from '../../montage/clip.ts';
import type { SoundFormat } from '../../montage/sound.ts';
import { checkFrameSize, planStage, type Stage } from '../../montage/stage.ts';
import { inOrder } from '../../order.ts';
import type { AnyRun } from '../../run.ts';
import { isStill, type Cast } from './cast.ts';
import type { Params } from './params.ts';
import { videoSizeOf, type Still } from './still.ts';
import { slideshowRateOf } from './timing.ts';

export type Picture = Clip | { still: Still };
export type Pictures = Record<'main' | 'preRoll' | 'postRoll', Picture[]>;

export interface Layout {
  stage: Stage;
  /** Where the main pictures are stacked, the part of the stage that each has. */
  rows: Stage[];
}

/** Each row has a decoder of its own. */
const MAX_ROWS = 16;

export function isClip(picture: Picture): picture is Clip {
  return !('still' in picture);
}

/** In the order in which they show. Stills stay unread until then. It rejects with a `MediaError`. */
export async function openPictures(
  run: RobotRun<Params>,
  cast: Cast<InputFile>,
): Promise<Pictures> {
  const { sort_by: order, image_url: url, vstack } = run.params;
  if (vstack && cast.main.length + (url ? 1 : 0) > MAX_ROWS) {
    throw new MediaError(`"vstack" takes at most ${MAX_ROWS} videos and images`);
  }
  const open = async (files: readonly InputFile[]): Promise<Picture[]> => {
    const pictures: Picture[] = [];
    for (const file of inOrder(files, order)) {
      pictures.push(...(isStill(file) ? [{ still: file }] : await openClips(run, [file])));
    }
    return pictures;
  };
  const fetched = url ? [{ still: await downloadImage(url, 'image_url', run) }] : [];
  return {
    main: [...(await open(cast.main)), ...fetched],
    preRoll: await open(cast.preRoll),
    postRoll: await open(cast.postRoll),
  };
}

async function sourceOf(run: AnyRun, picture: Picture): Promise<PictureSource> {
  if (isClip(picture)) return picture.video;
  return { ...(await videoSizeOf(run, picture.still)), hdrTransfer: null };
}

/** It rejects with a `MediaError`. */
export async function planLayout(
  run: RobotRun<Params>,
  { main, preRoll, postRoll }: Pictures,
  sound: SoundFormat,
  encoding: Encoding,
): Promise<Layout> {
  const { params, limits } = run;
  const all = [...preRoll, ...main, ...postRoll];
  const rates = all.filter(isClip).map(({ video }) => video.frameRate);
  if (!main.every(isClip)) rates.push(slideshowRateOf(params.framerate));
  const lead = await sourceOf(run, main[0] as Picture);
  const hasStills = !all.every(isClip);
  const stage = planStage({ lead, rates, hasStills, sound, params, encoding }, limits);
  return params.vstack ? stacked(run, main, stage) : { stage, rows: [] };
}

/** Each row keeps its shape. All have the first's width, unless the result is narrower. */
async function stacked(run: AnyRun, pictures: readonly Picture[], stage: Stage): Promise<Layout> {
  const sizes: Size[] = [];
  for (const picture of pictures) sizes.push(await sourceOf(run, picture));
  const even = (pixels: number): number => Math.max(2, 2 * Math.floor(pixels / 2));
  const width = even(Math.min(sizes[0]?.width ?? Infinity, stage.frame.width));
  const rows = sizes.map((size) => ({
    ...stage.frame,
    width,
    height: even(Math.round((size.height * width) / size.width)),
  }));
  const frame = { ...stage.frame, width, height: rows.reduce((sum, row) => sum + row.height, 0) };
  checkFrameSize(frame);
  return {
    stage: { ...stage, frame },
    rows: rows.map((row) => ({ ...stage, frame: row, strategy: 'stretch' })),
  };
}
