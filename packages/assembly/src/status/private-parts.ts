import type { Opened } from '../events.ts';
import { mergeParams } from '../instructions/merge.ts';
import { hideSecrets } from '../instructions/secrets.ts';
import { withoutUserInfo } from '../text.ts';
import { formatDate, seconds } from './figures.ts';
import type { History } from './history.ts';
import type { AssemblyStatus } from './status.ts';

/** A public caller sees what the request brought, and nothing of a template. Nobody sees a secret. */
export function instructionsOf(
  { started }: History,
  { params, template }: Opened,
  authenticated: boolean,
): Pick<AssemblyStatus, 'params' | 'template' | 'merged_params' | 'fields'> {
  const request = JSON.stringify(hideSecrets(params));
  const fields = started?.fields ?? {};
  if (!template) return { params: request, template: null, merged_params: request, fields };
  if (authenticated) {
    const merged = JSON.stringify(hideSecrets(mergeParams(template.content, params)));
    const content = JSON.stringify(hideSecrets(template.content));
    return { params: request, template: content, merged_params: merged, fields };
  }
  const given = Object.entries(fields).filter(([name]) => !started?.templateFields.includes(name));
  return {
    params: request,
    template: null,
    merged_params: null,
    fields: Object.fromEntries(given),
  };
}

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
