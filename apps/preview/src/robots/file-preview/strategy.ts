import type { filePreview, ParamsOf } from '@millrace/assembly';
import type { Size } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';

export type Params = ParamsOf<typeof filePreview>;
export type Category = keyof Params['strategy'];
export type StrategyName = NonNullable<Params['strategy'][Category]>[number];

export interface Preview extends Size {
  content: Buffer;
  mime: string;
  extension: string;
}

/** Throws a `MediaError` when it can't preview this file, and the next strategy gets its turn. */
export type Strategy = (run: RobotRun<Params>) => Promise<Preview>;
