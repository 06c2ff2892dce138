import type { ReactNode } from 'react';
import { formatBytes, formatDuration, formatNumber } from '../format.ts';
import { Copyable } from '../ui/copy.tsx';
import { Card, Facts, Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/states.tsx';
import type { Tab } from '../ui/tabs.tsx';
import { Age } from '../ui/time.tsx';
import { AssemblyActions } from './assembly-actions.tsx';
import { Details } from './assembly-details.tsx';
import { FailureNotice } from './failure-notice.tsx';
import { Notifications } from './notifications.tsx';
import { Outcome } from './outcome.tsx';
import { Progress } from './progress.tsx';
import { StateBadge } from './state-badge.tsx';
import { StepGraph } from './step-graph.tsx';
import { Timeline } from './timeline.tsx';
import { isRunning, useAssembly, type Assembly } from './use-assembly.ts';

export function AssemblyPage({ id }: { id: string }): ReactNode {
  const query = useAssembly(id);
  const status = query.data?.status;
  return (
    <Page
      parent={{ href: '/assemblies', title: 'Assemblies' }}
      title={status?.template_name ?? `Assembly ${id.slice(0, 8)}`}
      badge={
        status && (
          <span role="status">
            <StateBadge ok={status.ok} />
          </span>
        )
      }
      lead={<Copyable what="assembly’s id" text={id} />}
      actions={status && <AssemblyActions status={status} />}
    >
      <Loaded query={query}>{(assembly) => <Report assembly={assembly} />}</Loaded>
    </Page>
  );
}

function Report({ assembly }: { assembly: Assembly }): ReactNode {
  const { status, steps } = assembly;
  const attempts = status.notify_attempts?.length ?? 0;
  const moreTabs: Tab[] = [{ title: 'Details', panel: <Details status={status} /> }];
  if (status.notify_url !== null || attempts > 0)
    moreTabs.unshift({
      title: 'Notifications',
      count: attempts,
      panel: <Notifications status={status} />,
    });
  return (
    <>
      <FailureNotice status={status} />
      <Facts
        as="stats"
        pairs={[
          ['Started', <Age key="age" of={status.start_date} />],
          ['Upload', formatDuration(status.upload_duration)],
          [
            'Execution',
            status.execution_duration === null ? '–' : formatDuration(status.execution_duration),
          ],
          ['Files in', formatNumber(status.num_input_files)],
          ['Results', formatNumber(Object.values(status.results).flat().length)],
          ['Data', formatBytes(status.bytes_usage)],
        ]}
      />
      {steps.length > 0 && (
        <Card title="Pipeline" aside={isRunning(status) && <Progress status={status} />}>
          <StepGraph steps={steps} />
          <Timeline steps={steps} />
        </Card>
      )}
      <Outcome assembly={assembly} moreTabs={moreTabs} />
    </>
  );
}
