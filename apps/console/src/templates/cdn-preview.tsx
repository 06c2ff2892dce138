import { useQuery } from '@tanstack/react-query';
import { lazy, Suspense, useId, type ReactNode } from 'react';
import { errorOf, request } from '../api/http.ts';
import { formatBytes, formatDuration } from '../format.ts';
import { Badge } from '../ui/layout.tsx';
import { ErrorNotice, Loading } from '../ui/states.tsx';

const HlsPlayer = lazy(() => import('./hls-player.tsx'));

interface Probe {
  type: string;
  bytes: number;
  seconds: number;
}

/** A GET, because the reply to a HEAD would not say what is wrong. */
async function probe(url: string): Promise<Probe> {
  const start = performance.now();
  const response = await request(url);
  if (!response.ok) throw await errorOf(response);
  await response.body?.cancel();
  return {
    type: response.headers.get('content-type')?.split(';')[0] ?? '',
    bytes: Number(response.headers.get('content-length')),
    seconds: (performance.now() - start) / 1000,
  };
}

/** Shows what a CDN URL answers with. */
export function CdnPreview({ url }: { url: string }): ReactNode {
  const { data, error } = useQuery({
    queryKey: ['cdn', useId(), url],
    queryFn: () => probe(url),
    staleTime: 'static',
  });
  if (error) return <ErrorNotice error={error} />;
  if (!data) return <Loading rows={3} />;
  const { type, bytes, seconds } = data;
  const isMedia = /^(image|video|audio)\//.test(type);
  return (
    <>
      <div className="actions">
        <Badge tone="good">{type}</Badge>
        <small>
          {bytes > 0 && `${formatBytes(bytes)} · `}answered in {formatDuration(seconds)}
        </small>
      </div>
      {/mpegurl/i.test(type) ? (
        <Suspense fallback={<Loading rows={3} />}>
          <HlsPlayer url={url} />
        </Suspense>
      ) : (
        isMedia && (
          <div className="stage">
            {type.startsWith('image/') ? (
              <img src={url} alt="What the URL serves" />
            ) : (
              <video src={url} controls playsInline />
            )}
          </div>
        )
      )}
    </>
  );
}
