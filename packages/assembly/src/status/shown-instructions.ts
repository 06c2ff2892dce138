import type { Opened } from '../events.ts';
import { mergeParams } from '../instructions/merge.ts';
import { hideSecrets } from '../instructions/secrets.ts';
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
