import type { ParamsOf, videoMerge } from '@millrace/assembly';

export type Params = ParamsOf<typeof videoMerge>;
