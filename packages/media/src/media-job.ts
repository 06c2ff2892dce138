import type { Meta } from '@millrace/assembly';
import type { Egress } from '@millrace/egress';
import type { Deadline } from './deadline.ts';
import type { MediaFile, MediaLimits, MediaTarget } from './media-file.ts';

/** A robot's `InputFile` is one. */
export interface JobFile extends MediaFile {
  id: string;
  md5hash: string | null;
  mime: string | null;
  meta: Meta;
  role: string | null;
}

/** What this package needs of the job that it works for. A `RobotRun` is one. */
export interface MediaJob extends MediaTarget {
  file: JobFile;
  inputs: readonly JobFile[];
  limits: MediaLimits & { maxImportBytes: number; maxRedirects: number };
  deadline: Deadline;
  egress: Egress;
  scratch: () => Promise<string>;
  warn: (message: string) => void;
}
