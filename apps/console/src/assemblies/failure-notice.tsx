import type { AssemblyStatus } from '@millrace/assembly';
import type { ReactNode } from 'react';
import { Notice } from '../ui/states.tsx';

export function FailureNotice({ status }: { status: AssemblyStatus }): ReactNode {
  const { ok, error, step, message, reason, detail } = status;
  if (ok === 'REQUEST_ABORTED') return <Notice tone="warn">{message}</Notice>;
  if (!error) return null;
  return (
    <Notice tone="bad" title={step ? `The step “${step}” failed` : 'The assembly failed'}>
      <p>{message}</p>
      <pre>{[error, reason, detail].filter(Boolean).join('\n')}</pre>
    </Notice>
  );
}
