import type { Template } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { parseInstructions } from '../editor/use-verdict.ts';
import { formatInstructions } from '../format.ts';
import { toast } from '../ui/toasts.tsx';

export interface Draft {
  name: string;
  text: string;
  requiresSignature: boolean;
}

/** Without an id, it makes a new template. */
export async function saveTemplate(
  { name, text, requiresSignature }: Draft,
  id?: string,
): Promise<Template> {
  const params = {
    name,
    template: parseInstructions(text),
    require_signature_auth: requiresSignature,
  };
  const saved = await (id
    ? call<Template>('PUT', `/templates/${id}`, params)
    : call<Template>('POST', '/templates', params));
  toast('The template was saved');
  return saved;
}

const STARTER = { steps: { preview: { robot: '/file/preview', use: ':original', width: 400 } } };

export function draftOf(template?: Template): Draft {
  return {
    name: template?.name ?? '',
    text: formatInstructions(template?.content ?? STARTER),
    requiresSignature: template?.require_signature_auth === 1,
  };
}
