import type { documentConvert, ParamsOf } from '@millrace/assembly';

export type Params = ParamsOf<typeof documentConvert>;
