import type { mediaPlaylist, ParamsOf } from '@millrace/assembly';

export type Params = ParamsOf<typeof mediaPlaylist>;
