import type { ReactNode } from 'react';
import type { AuthKey } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { Button } from '../ui/button.tsx';
import { CodeBlock } from '../ui/copy.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { SelectField, TextField } from '../ui/field.tsx';
import type { FormValues } from '../ui/form.tsx';
import { Notice } from '../ui/states.tsx';

const ALGORITHMS = [
  ['sha1', 'SHA-1, which every receiver checks'],
  ['sha256', 'SHA-256'],
  ['sha384', 'SHA-384'],
] as const;

export function pathOf({ key }: AuthKey): string {
  return `/auth_keys/${encodeURIComponent(key)}`;
}

interface KeyDialogProps {
  /** Absent for a new one. */
  old?: AuthKey;
  onCreated: (key: AuthKey) => void;
  onClose: () => void;
}

export function KeyDialog({ old, onCreated, onClose }: KeyDialogProps): ReactNode {
  const save = async (valueOf: FormValues): Promise<void> => {
    const params = { description: valueOf('description'), signature_algo: valueOf('algorithm') };
    if (old) await call('PUT', pathOf(old), params);
    else onCreated((await call<{ auth_key: AuthKey }>('POST', '/auth_keys', params)).auth_key);
  };
  return (
    <FormDialog
      title={old ? 'Edit the key' : 'New key'}
      verb={old ? 'Save' : 'Create'}
      action={save}
      onClose={onClose}
    >
      <TextField
        label="Description"
        name="description"
        maxLength={200}
        placeholder="Production web app"
        defaultValue={old?.description}
      />
      <SelectField
        label="Sign its notifications with"
        name="algorithm"
        options={ALGORITHMS}
        defaultValue={old?.signature_algo}
      />
    </FormDialog>
  );
}

export function SecretDialog({
  created,
  onClose,
}: {
  created: AuthKey;
  onClose: () => void;
}): ReactNode {
  return (
    <Dialog title="Your new key" onClose={onClose}>
      <div className="dialog-body stack">
        <Notice tone="warn">Copy the secret now. It is never shown again.</Notice>
        <section>
          <h3>Key</h3>
          <CodeBlock what="key" text={created.key} />
        </section>
        <section>
          <h3>Secret</h3>
          <CodeBlock what="secret" text={created.secret ?? ''} />
        </section>
      </div>
      <footer>
        <Button tone="primary" onClick={onClose}>
          Done
        </Button>
      </footer>
    </Dialog>
  );
}
