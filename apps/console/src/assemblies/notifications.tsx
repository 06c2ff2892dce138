import type { AssemblyStatus } from '@millrace/assembly';
import type { ReactNode } from 'react';
import { formatDuration } from '../format.ts';
import { CodeBlock } from '../ui/copy.tsx';
import { Badge } from '../ui/layout.tsx';
import { Notice } from '../ui/states.tsx';
import { Age } from '../ui/time.tsx';

export function Notifications({ status }: { status: AssemblyStatus }): ReactNode {
  const { notify_attempts: attempts = [], notify_response_data: reply } = status;
  const isDue = status.notify_status === 'processing';
  return (
    <div className="padded stack">
      {(isDue || attempts.length === 0) && (
        <Notice tone="busy">
          {attempts.length > 0
            ? 'It will be tried again.'
            : `It goes to ${status.notify_url ?? ''} when the assembly has ended.`}
        </Notice>
      )}
      {attempts.length > 0 && (
        <ol className="attempts" aria-label="Attempts, the latest first">
          {attempts
            .toReversed()
            .map(({ url, start, duration, response_code: code, error }, index) => (
              <li key={index}>
                <Badge tone={error ? 'bad' : 'good'}>{code ? `HTTP ${code}` : 'No reply'}</Badge>
                <div>
                  <code>{url}</code>
                  <small>{error ?? 'Delivered.'}</small>
                </div>
                <small>
                  <Age of={start} /> · {formatDuration(duration)}
                </small>
              </li>
            ))}
        </ol>
      )}
      {reply && (
        <section>
          <h3>The last reply</h3>
          <CodeBlock what="reply" text={reply} />
        </section>
      )}
    </div>
  );
}
