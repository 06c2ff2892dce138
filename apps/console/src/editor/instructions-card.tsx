import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, CircleCheck, TriangleAlert, WandSparkles } from 'lucide-react';
import { lazy, Suspense, useRef, type ReactNode } from 'react';
import { count, formatInstructions } from '../format.ts';
import { IconButton } from '../ui/button.tsx';
import { Badge, Card } from '../ui/layout.tsx';
import { Loading } from '../ui/states.tsx';
import type { EditorHandle } from './code-editor.tsx';
import { describeProblem, type Verdict } from './use-verdict.ts';

const CodeEditor = lazy(() => import('./code-editor.tsx'));

interface InstructionsCardProps {
  text: string;
  lint: UseQueryResult<Verdict>;
  onChange: (text: string) => void;
}

export function InstructionsCard({ text, lint, onChange }: InstructionsCardProps): ReactNode {
  const editor = useRef<EditorHandle>(null);
  const verdict = lint.data;
  const instructions = verdict?.text === text ? verdict.instructions : null;
  const aside = (
    <div className="actions">
      <span role="status">
        {lint.error ? <Badge>Not checked</Badge> : verdict && <Summary verdict={verdict} />}
      </span>
      <IconButton
        icon={WandSparkles}
        label="Tidy the layout"
        disabled={!instructions}
        onClick={() => onChange(formatInstructions(instructions))}
      />
    </div>
  );
  const loading = (
    <div className="code-editor">
      <Loading rows={8} />
    </div>
  );
  return (
    <Card title="Instructions" aside={aside} className="instructions">
      <Suspense fallback={loading}>
        <CodeEditor ref={editor} text={text} verdict={verdict} onChange={onChange} />
      </Suspense>
      {verdict && verdict.problems.length > 0 ? (
        <ul className="problems" aria-label="Problems">
          {verdict.problems.map((problem, index) => (
            <li key={index} className={problem.code ? 'tone-bad' : 'tone-warn'}>
              <button type="button" onClick={() => editor.current?.reveal(index)}>
                {problem.code ? <CircleAlert /> : <TriangleAlert />}
                <span>
                  {problem.path.length > 0 && <code>{problem.path.join('.')}</code>}
                  {describeProblem(problem)}
                </span>
              </button>
            </li>
          ))}
        </ul>
      ) : (
        <p className="editor-hint">
          <kbd>Ctrl</kbd> <kbd>Space</kbd> suggests robots, parameters and values
        </p>
      )}
    </Card>
  );
}

function Summary({ verdict: { problems } }: { verdict: Verdict }): ReactNode {
  const errors = problems.filter(({ code }) => code).length;
  if (errors > 0) return <Badge tone="bad">{count(errors, 'error')}</Badge>;
  if (problems.length > 0) return <Badge tone="warn">{count(problems.length, 'warning')}</Badge>;
  return (
    <Badge tone="good">
      <CircleCheck /> Valid
    </Badge>
  );
}
