import type { Opened } from '../events.ts';
import { withoutUserInfo } from '../urls.ts';
import { formatDate, seconds } from './figures.ts';
import type { History } from './history.ts';
import type { AssemblyStatus } from './status.ts';

type NotifyKey = Extract<keyof AssemblyStatus, `notify_${string}`>;

export function notificationOf(
  { notifications, ended }: History,
  { notify, params }: Opened,
  authenticated: boolean,
): Pick<AssemblyStatus, NotifyKey> {
  const last = notifications.at(-1);
  const mayShowUrl = authenticated || notify?.url === params.notify_url;
  const isPending = last ? last.retryAt !== null : notify !== null && ended !== undefined;
  const verdict = last && (last.error === null ? 'successful' : 'failed');
  const attempts = notifications.map((attempt) => ({
    notification_id: attempt.notificationId,
    url: withoutUserInfo(attempt.url),
    start: formatDate(attempt.at - attempt.durationMs),
    duration: seconds(attempt.durationMs),
    response_code: attempt.responseCode,
    error: attempt.error,
  }));
  return {
    notify_url: notify && mayShowUrl ? withoutUserInfo(notify.url) : null,
    notify_status: isPending ? 'processing' : (verdict ?? null),
    notify_start: attempts.at(-1)?.start ?? null,
    notify_duration: attempts.at(-1)?.duration ?? null,
    notify_response_code: last?.responseCode ?? null,
    notify_response_data: authenticated ? (last?.responseData ?? null) : null,
    notify_error: mayShowUrl ? (last?.error ?? null) : null,
    ...(authenticated && { notify_attempts: attempts }),
  };
}
