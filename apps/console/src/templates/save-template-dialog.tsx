import type { ComponentProps, ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { Template } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { parseInstructions } from '../editor/use-verdict.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Switch, TextField } from '../ui/field.tsx';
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

export function NameField(input: ComponentProps<'input'>): ReactNode {
  return (
    <TextField
      label="Name"
      hint="A request or a CDN URL can name it by this."
      required
      maxLength={100}
      {...input}
    />
  );
}

export function SignatureSwitch(input: ComponentProps<'input'>): ReactNode {
  return (
    <Switch
      label="Require a signature"
      hint="Only requests and CDN URLs that your back end has signed can use it."
      {...input}
    />
  );
}

interface SaveTemplateDialogProps {
  text: string;
  name: string | undefined;
  onClose: () => void;
}

export function SaveTemplateDialog({ text, name, onClose }: SaveTemplateDialogProps): ReactNode {
  const [, navigate] = useLocation();
  const save = async (valueOf: (field: string) => string): Promise<void> => {
    const { id } = await saveTemplate({
      text,
      name: valueOf('name'),
      requiresSignature: valueOf('signed') === 'on',
    });
    navigate(`/templates/${id}`);
  };
  return (
    <FormDialog title="Save as a template" verb="Save" action={save} onClose={onClose}>
      <NameField name="name" defaultValue={name} />
      <SignatureSwitch name="signed" />
    </FormDialog>
  );
}
