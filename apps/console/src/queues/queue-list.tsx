import { useQuery, type QueryFunctionContext } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Queues } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { formatDuration, formatNumber } from '../format.ts';
import { Badge, Facts, Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/states.tsx';
import { MonthlyUsage } from './monthly-usage.tsx';

const REFRESH_MS = 2000;
const MAX_SAMPLES = 60;
/** A wait from which more workers would help. */
const SLOW_SECONDS = 30;

const PURPOSES: Partial<Record<string, string>> = {
  transfer: 'Uploads, imports and exports',
  filter: 'Filters, hashes and scripts',
  compress: 'Packing and unpacking',
  preview: 'Images, documents and previews',
  vod: 'On-demand video segments',
  encode: 'Video and audio encodes',
  notifier: 'Notifications and their retries',
};

/** The readings since the page was opened, the latest last. */
async function sample({ client, queryKey }: QueryFunctionContext): Promise<Queues[]> {
  const { queues } = await call<{ queues: Queues }>('GET', '/queues');
  return [...(client.getQueryData<Queues[]>(queryKey) ?? []), queues].slice(-MAX_SAMPLES);
}

export function QueueList(): ReactNode {
  const query = useQuery({
    queryKey: ['queues'],
    queryFn: sample,
    refetchInterval: REFRESH_MS,
    gcTime: 0,
  });
  return (
    <Page
      title="Queues"
      lead="The jobs that wait for each service, from all workspaces."
      badge={query.isSuccess && <span className="live">Live</span>}
    >
      <Loaded query={query}>
        {(samples) => (
          <div className="queues">
            {Object.keys(samples.at(-1) ?? {})
              .filter((name) => !name.endsWith('-batch'))
              .map((name) => (
                <Queue key={name} name={name} samples={samples} />
              ))}
          </div>
        )}
      </Loaded>
      <MonthlyUsage />
    </Page>
  );
}

function Queue({ name, samples }: { name: string; samples: Queues[] }): ReactNode {
  const { [name]: live, [`${name}-batch`]: batch } = samples.at(-1) ?? {};
  const depths = samples.map(
    (queues) => (queues[name]?.depth ?? 0) + (queues[`${name}-batch`]?.depth ?? 0),
  );
  const wait = live?.wait ?? 0;
  const badge =
    wait >= SLOW_SECONDS ? (
      <Badge tone="warn">Behind</Badge>
    ) : depths.at(-1) ? (
      <Badge tone="busy">Busy</Badge>
    ) : (
      <Badge tone="good">Clear</Badge>
    );
  const describeWait = (seconds: number): string => (seconds > 0 ? formatDuration(seconds) : '0 s');
  return (
    <section className="card queue" aria-label={name}>
      <header>
        <div>
          <h2>{name}</h2>
          <small>{PURPOSES[name]}</small>
        </div>
        {badge}
      </header>
      <Facts
        as="stats"
        pairs={[
          ['Depth', formatNumber(live?.depth ?? 0)],
          ['Wait', describeWait(wait)],
          [
            'Batch',
            batch &&
              (batch.depth ? (
                <>
                  {formatNumber(batch.depth)} <small>{describeWait(batch.wait)}</small>
                </>
              ) : (
                '0'
              )),
          ],
        ]}
      />
      <Sparkline values={depths} />
    </section>
  );
}

/** It fills from the right, as readings come. */
function Sparkline({ values }: { values: number[] }): ReactNode {
  const top = Math.max(4, ...values);
  const [left, right] = [MAX_SAMPLES - values.length, MAX_SAMPLES - 1];
  const line = values
    .map((value, index) => `${left + index},${19.5 - (19 * value) / top}`)
    .join(' ');
  return (
    <svg className="sparkline" viewBox={`0 0 ${right} 20`} preserveAspectRatio="none" aria-hidden>
      <polygon points={`${left},20 ${line} ${right},20`} />
      <polyline points={line} />
    </svg>
  );
}
