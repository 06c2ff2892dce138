import type { documentThumbs, ParamsOf } from '@millrace/assembly';

export type Params = ParamsOf<typeof documentThumbs>;
