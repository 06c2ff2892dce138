import type { AssemblyStatus, ListItem, StepProgress } from '@millrace/assembly';
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { call } from '../api/session.ts';

export interface Assembly {
  status: AssemblyStatus;
  steps: StepProgress[];
}

const RUNNING_PAUSE_MS = 500;
const NOTIFYING_PAUSE_MS = 2000;

export function isRunning({ ok }: AssemblyStatus | ListItem): boolean {
  return ok === 'ASSEMBLY_UPLOADING' || ok === 'ASSEMBLY_EXECUTING';
}

async function read(id: string): Promise<Assembly> {
  const path = `/assemblies/${encodeURIComponent(id)}`;
  // In this order, so that the steps are final once the status is.
  const status = await call<AssemblyStatus>('GET', path);
  const { steps } = await call<Pick<Assembly, 'steps'>>('GET', `${path}/steps`);
  return { status, steps };
}

function pauseAfter(assembly: Assembly | undefined): number | false {
  if (!assembly) return false;
  const { status, steps } = assembly;
  // A status grows by a kilobyte with each file, so a large one is read less often.
  const sizeMs = steps.reduce((sum, { files }) => sum + files, 0) / 2;
  if (isRunning(status)) return RUNNING_PAUSE_MS + sizeMs;
  return status.notify_status === 'processing' && NOTIFYING_PAUSE_MS + sizeMs;
}

/** An assembly, kept current until it has ended and its notification has been settled. */
export function useAssembly(id: string): UseQueryResult<Assembly> {
  return useQuery({
    queryKey: ['assembly', id],
    queryFn: () => read(id),
    refetchInterval: ({ state }) => pauseAfter(state.data),
    gcTime: 30_000,
  });
}
