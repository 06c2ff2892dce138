import type { AssemblyStatus } from '@millrace/assembly';
import { Ban, CloudUpload, Hourglass, Inbox, TriangleAlert } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { formatNumber } from '../format.ts';
import { Empty } from '../ui/states.tsx';
import { Tabs, type Tab } from '../ui/tabs.tsx';
import { VirtualGrid } from '../ui/virtual-grid.tsx';
import { FileGrid } from './file-grid.tsx';
import { isRunning, type Assembly } from './use-assembly.ts';

interface Finding {
  title: string;
  step?: string;
  detail?: string;
}

/** What an assembly has made, and what it has to say about that. */
export function Outcome({
  assembly,
  moreTabs = [],
}: {
  assembly: Assembly;
  moreTabs?: Tab[];
}): ReactNode {
  const { uploads, results, decisions = [], warnings, ignored_errors } = assembly.status;
  const declined = decisions
    .filter(({ passed }) => !passed)
    .map(({ file_name, step, explanation }) => ({ title: file_name, step, detail: explanation }));
  const doubts: Finding[] = [
    ...warnings.map(({ msg, detail }) => ({ title: msg, detail })),
    ...ignored_errors.map(({ step, error, message }) => ({
      title: message,
      step,
      detail: `${error}, ignored`,
    })),
  ];
  const tabs: Tab[] = [
    {
      title: 'Results',
      count: Object.values(results).flat().length,
      panel: <Results {...assembly} />,
    },
    {
      title: 'Uploads',
      count: uploads.length,
      panel:
        uploads.length > 0 ? (
          <FileGrid label="Uploads" files={uploads.map((file) => ({ file }))} />
        ) : (
          <Empty icon={CloudUpload} title="No uploads" />
        ),
    },
    {
      title: 'Declined',
      count: declined.length,
      panel: <Findings kind="declined" findings={declined} />,
    },
    {
      title: 'Warnings',
      count: doubts.length,
      panel: <Findings kind="warning" findings={doubts} />,
    },
  ];
  const shown = tabs.filter(({ count }, index) => index < 2 || count);
  return (
    <section className="card" aria-label="Outcome">
      <Tabs label="Outcome" tabs={[...shown, ...moreTabs]} />
    </section>
  );
}

function Results({ status, steps }: Assembly): ReactNode {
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

const FINDINGS = {
  declined: { label: 'Declined files', icon: <Ban className="step-icon tone-bad" /> },
  warning: { label: 'Warnings', icon: <TriangleAlert className="step-icon tone-warn" /> },
};

function Findings({
  kind,
  findings,
}: {
  kind: keyof typeof FINDINGS;
  findings: Finding[];
}): ReactNode {
  const { label, icon } = FINDINGS[kind];
  return (
    <VirtualGrid label={label} items={findings} rowHeight={72}>
      {({ title, step, detail }) => (
        <div className="finding">
          {icon}
          <div>
            <strong>{title}</strong>
            {step && <small>in {step}</small>}
            {detail && <pre>{detail}</pre>}
          </div>
        </div>
      )}
    </VirtualGrid>
  );
}
