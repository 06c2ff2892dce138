import type { ParamsOf, videoSubtitle } from '@millrace/assembly';

export type Params = ParamsOf<typeof videoSubtitle>;
