import type { imageResize, ParamsOf } from '@millrace/assembly';
import type { OpenImage } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import type { Output } from './output.ts';
import type { Picture } from './picture.ts';

export type Params = ParamsOf<typeof imageResize>;
export type Run = RobotRun<Params>;

/** What is settled before any pixel is read. */
export interface Job extends Run {
  source: OpenImage;
  output: Output;
  /** The picture's pixels for each of the source's: 1, unless a drawing is drawn at another size. */
  drawingScale: number;
}

/** It gives the picture back as it is when its parameters ask for nothing. */
export type Step = (picture: Picture, job: Job) => Picture | Promise<Picture>;
