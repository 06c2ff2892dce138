import type { StepNode, StepProgress } from '@millrace/assembly';
import {
  CircleCheck,
  CircleDashed,
  CircleMinus,
  CircleSlash,
  CircleX,
  LoaderCircle,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Tone } from '../ui/layout.tsx';

type StepState = StepProgress['state'];

export const STEP_LOOKS: Record<StepState, { tone: Tone; icon: LucideIcon }> = {
  waiting: { tone: 'neutral', icon: CircleDashed },
  running: { tone: 'busy', icon: LoaderCircle },
  done: { tone: 'good', icon: CircleCheck },
  skipped: { tone: 'neutral', icon: CircleMinus },
  failed: { tone: 'bad', icon: CircleX },
  stopped: { tone: 'neutral', icon: CircleSlash },
};

export function StepIcon({ state }: { state: StepState }): ReactNode {
  const { icon: Icon, tone } = STEP_LOOKS[state];
  const className = `step-icon tone-${tone} ${state === 'running' ? 'spin' : ''}`;
  return <Icon className={className} role="img" aria-label={state} />;
}

/** Every assembly has a step for uploads, which is only noise in one that imports its files. */
export function withoutIdleUploads<Step extends StepNode>(steps: readonly Step[]): readonly Step[] {
  const isUsed = steps.length === 1 || steps.some(({ use }) => use.includes(':original'));
  return isUsed
    ? steps
    : steps.filter((step) => step.name !== ':original' || ('jobs' in step && step.jobs !== 0));
}
