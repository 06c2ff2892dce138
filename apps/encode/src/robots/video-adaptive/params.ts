import type { ParamsOf, videoAdaptive } from '@millrace/assembly';

export type Params = ParamsOf<typeof videoAdaptive>;
