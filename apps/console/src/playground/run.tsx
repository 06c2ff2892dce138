import { ArrowUpRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { CancelButton } from '../assemblies/assembly-actions.tsx';
import { FailureNotice } from '../assemblies/failure-notice.tsx';
import { Outcome } from '../assemblies/outcome.tsx';
import { Progress } from '../assemblies/progress.tsx';
import { StateBadge } from '../assemblies/state-badge.tsx';
import { StepGraph } from '../assemblies/step-graph.tsx';
import { isRunning, useAssembly } from '../assemblies/use-assembly.ts';
import { formatDuration } from '../format.ts';
import { Card } from '../ui/layout.tsx';
import { Loaded } from '../ui/states.tsx';

interface RunProps {
  id: string;
  uploadBytes: number;
  /** Shown until the first status has come. */
  placeholder: ReactNode;
}

/** The playground's assembly, as it runs and once it has ended. */
export function Run({ id, uploadBytes, placeholder }: RunProps): ReactNode {
  const query = useAssembly(id);
  if (query.isPending) return placeholder;
  return (
    <Loaded query={query}>
      {(assembly) => {
        const { status, steps } = assembly;
        const aside = (
          <div className="actions">
            {!isRunning(status) && (
              <small>
                {formatDuration(status.upload_duration + (status.execution_duration ?? 0))}
              </small>
            )}
            <span role="status">
              <StateBadge ok={status.ok} />
            </span>
            <Link
              href={`/assemblies/${id}`}
              className="icon-button"
              aria-label="Open the assembly’s page"
              title="Open the assembly’s page"
            >
              <ArrowUpRight />
            </Link>
          </div>
        );
        return (
          <>
            <FailureNotice status={status} />
            <Card title="Pipeline" aside={aside}>
              <StepGraph steps={steps} />
              {isRunning(status) && (
                <footer className="card-footer">
                  <Progress status={status} uploadBytes={uploadBytes} />
                  <CancelButton id={id} />
                </footer>
              )}
            </Card>
            <Outcome assembly={assembly} />
          </>
        );
      }}
    </Loaded>
  );
}
