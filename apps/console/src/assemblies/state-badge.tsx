import type { OkCode } from '@millrace/assembly';
import { CircleCheck, CircleSlash, CircleX, LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Badge, type Tone } from '../ui/layout.tsx';

const LOOKS: Record<OkCode | 'failed', [string, Tone, LucideIcon]> = {
  ASSEMBLY_UPLOADING: ['Uploading', 'busy', LoaderCircle],
  ASSEMBLY_EXECUTING: ['Running', 'busy', LoaderCircle],
  ASSEMBLY_COMPLETED: ['Completed', 'good', CircleCheck],
  ASSEMBLY_CANCELED: ['Canceled', 'neutral', CircleSlash],
  REQUEST_ABORTED: ['Aborted', 'warn', CircleSlash],
  failed: ['Failed', 'bad', CircleX],
};

/** An assembly without `ok` has failed. */
export function StateBadge({ ok }: { ok: OkCode | null | undefined }): ReactNode {
  const [title, tone, Icon] = LOOKS[ok ?? 'failed'];
  return (
    <Badge tone={tone}>
      <Icon className={tone === 'busy' ? 'spin' : undefined} />
      {title}
    </Badge>
  );
}
