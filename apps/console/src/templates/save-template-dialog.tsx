import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { FormDialog } from '../ui/dialog.tsx';
import type { FormValues } from '../ui/form.tsx';
import { saveTemplate } from './draft.ts';
import { NameField, SignatureSwitch } from './template-fields.tsx';

interface SaveTemplateDialogProps {
  text: string;
  name: string | undefined;
  onClose: () => void;
}

export function SaveTemplateDialog({ text, name, onClose }: SaveTemplateDialogProps): ReactNode {
  const [, navigate] = useLocation();
  const save = async (valueOf: FormValues): Promise<void> => {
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
