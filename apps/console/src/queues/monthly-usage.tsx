import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Usage } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { formatBytes, formatNumber } from '../format.ts';
import { Facts } from '../ui/layout.tsx';

const REFRESH_MS = 10_000;

export function MonthlyUsage(): ReactNode {
  const { data } = useQuery({
    queryKey: ['usage'],
    queryFn: () => call<{ usage: Usage }>('GET', `/bill/${new Date().toISOString().slice(0, 7)}`),
    refetchInterval: REFRESH_MS,
  });
  if (!data) return null;
  const { assemblies, failed_assemblies, input_files, jobs, bytes_usage } = data.usage;
  return (
    <section className="usage">
      <h2>This workspace, this month</h2>
      <Facts
        as="stats"
        pairs={[
          ['Assemblies', formatNumber(assemblies)],
          ['Failed', formatNumber(failed_assemblies)],
          ['Files in', formatNumber(input_files)],
          ['Jobs', formatNumber(jobs)],
          ['Data', formatBytes(bytes_usage)],
        ]}
      />
    </section>
  );
}
