import type { Egress } from '@millrace/egress';
import type { PrivateServer, Remotes } from '@millrace/remote';
import type { FileLinks } from '@millrace/secrets';
import type { Limits } from '@millrace/settings';
import type { Storage } from '@millrace/storage';

/** What all the jobs of a worker share. */
export interface Workbench {
  storage: Storage;
  remotes: Remotes;
  /** Where the api reads outputs that are still growing. */
  liveServer: PrivateServer;
  links: FileLinks;
  egress: Egress;
  scratchDir: string;
  limits: Limits;
  jobTimeoutMs: number;
}
