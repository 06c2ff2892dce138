import type { JsonObject } from '@millrace/assembly';
import { useState, type ReactNode } from 'react';
import type { Credential } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { LinesField, SelectField, TextField } from '../ui/field.tsx';
import type { FormValues } from '../ui/form.tsx';
import { toast } from '../ui/toasts.tsx';
import { SERVICE_TYPES, serviceOf, type Parameter } from './services.ts';

interface CredentialDialogProps {
  /** Absent for new ones. */
  credential?: Credential;
  onClose: () => void;
}

export function CredentialDialog({ credential, onClose }: CredentialDialogProps): ReactNode {
  const [type, setType] = useState(credential?.type ?? 's3');
  const { parameters } = serviceOf(type);
  const old = credential?.content ?? {};
  const save = async (valueOf: FormValues): Promise<void> => {
    // Parameters that the form doesn't show stay as they are.
    const content: JsonObject = { ...old };
    for (const { name, kind } of parameters) {
      const value = valueOf(name);
      if (value) content[name] = name === 'headers' ? value.split(/\r?\n/).filter(Boolean) : value;
      else if (!kind) content[name] = undefined;
    }
    const params = { name: valueOf('name'), type, content };
    await (credential
      ? call('PUT', `/template_credentials/${credential.id}`, params)
      : call('POST', '/template_credentials', params));
    toast('The credentials were saved');
  };
  const types = (credential ? [type] : SERVICE_TYPES).map(
    (name) => [name, serviceOf(name).title] as const,
  );
  return (
    <FormDialog
      title={credential ? 'Edit credentials' : 'New credentials'}
      verb="Save"
      action={save}
      onClose={onClose}
    >
      <div className="field-pair">
        <TextField
          label="Name"
          name="name"
          required
          maxLength={100}
          placeholder="my-bucket"
          defaultValue={credential?.name}
        />
        <SelectField
          label="Service"
          options={types}
          value={type}
          disabled={credential !== undefined}
          onChange={({ target }) => setType(target.value)}
        />
      </div>
      {parameters.map((parameter) => (
        <ParameterField key={parameter.name} parameter={parameter} old={old[parameter.name]} />
      ))}
    </FormDialog>
  );
}

/** A stored secret is never put on the screen. */
function ParameterField({ parameter, old }: { parameter: Parameter; old: unknown }): ReactNode {
  const { kind, ...field } = parameter;
  if (!kind) return <TextField {...field} defaultValue={old as string | undefined} />;
  const placeholder = old === undefined ? field.placeholder : 'Leave empty to keep the stored one';
  if (kind === 'secret lines') return <LinesField {...field} placeholder={placeholder} />;
  return (
    <TextField {...field} type="password" autoComplete="new-password" placeholder={placeholder} />
  );
}
