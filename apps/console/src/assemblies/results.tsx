import type { AssemblyStatus } from '@millrace/assembly';
import { Hourglass, Inbox } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { formatNumber } from '../format.ts';
import { Empty } from '../ui/states.tsx';
import { FileGrid } from './file-grid.tsx';
import { isRunning, type Assembly } from './use-assembly.ts';

export function Results({ status, steps }: Assembly): ReactNode {
  const [only, setOnly] = useState<string>();
  const groups = useMemo(() => {
    const order = steps.map(({ name }) => name);
    return Object.entries(status.results).sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  }, [status.results, steps]);
  const files = groups
    .filter(([step]) => step === (only ?? step))
    .flatMap(([step, own]) => own.map((file) => ({ step, file })));
  if (groups.length === 0) return <NoResults status={status} />;
  return (
    <>
      {groups.length > 1 && (
        <div className="chips" role="group" aria-label="Show the results of">
          <button
            type="button"
            aria-pressed={only === undefined}
            onClick={() => setOnly(undefined)}
          >
            All steps
          </button>
          {groups.map(([step, own]) => (
            <button
              key={step}
              type="button"
              aria-pressed={only === step}
              onClick={() => setOnly(step)}
            >
              {step} <span>{formatNumber(own.length)}</span>
            </button>
          ))}
        </div>
      )}
      <FileGrid label="Results" files={files} />
    </>
  );
}

function NoResults({ status }: { status: AssemblyStatus }): ReactNode {
  if (isRunning(status))
    return (
      <Empty icon={Hourglass} title="No results yet">
        Each one shows here as soon as it is made.
      </Empty>
    );
  return (
    <Empty icon={Inbox} title="No results">
      {status.ok === 'ASSEMBLY_COMPLETED'
        ? 'A step’s files are listed if no other step uses them, or if it sets "result".'
        : 'The assembly ended before it had made any.'}
    </Empty>
  );
}
