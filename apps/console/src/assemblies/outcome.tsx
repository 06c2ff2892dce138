import { CloudUpload } from 'lucide-react';
import type { ReactNode } from 'react';
import { Empty } from '../ui/states.tsx';
import { Tabs, type Tab } from '../ui/tabs.tsx';
import { FileGrid } from './file-grid.tsx';
import { Findings, type Finding } from './findings.tsx';
import { Results } from './results.tsx';
import type { Assembly } from './use-assembly.ts';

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
