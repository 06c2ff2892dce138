import type { ParamsOf, videoThumbs } from '@millrace/assembly';

export type Params = ParamsOf<typeof videoThumbs>;
