import { Code, FlaskConical, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { Template } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { takesUploads } from '../editor/steps.ts';
import { useVerdict } from '../editor/use-verdict.ts';
import { loadText } from '../playground/bench.ts';
import { CodeDialog } from '../playground/code-dialog.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { toast } from '../ui/toasts.tsx';

interface TemplateActionsProps {
  template: Template;
  /** As it stands in the editor. */
  text: string;
}

export function TemplateActions({ template, text }: TemplateActionsProps): ReactNode {
  const [, navigate] = useLocation();
  const [dialog, setDialog] = useState<'code' | 'delete'>();
  const close = (): void => setDialog(undefined);
  const test = (): void => {
    loadText(text);
    navigate('/');
  };
  const remove = async (): Promise<void> => {
    await call('DELETE', `/templates/${template.id}`);
    toast('The template was deleted');
    navigate('/templates');
  };
  return (
    <>
      <IconButton icon={Trash2} label="Delete the template" onClick={() => setDialog('delete')} />
      <Button icon={Code} onClick={() => setDialog('code')}>
        Code
      </Button>
      <Button icon={FlaskConical} onClick={test}>
        Test
      </Button>
      {dialog === 'code' && <TemplateCode id={template.id} onClose={close} />}
      {dialog === 'delete' && (
        <FormDialog
          title="Delete this template?"
          verb="Delete"
          isDangerous
          action={remove}
          onClose={close}
        >
          <p>
            Requests and CDN URLs that name <strong>{template.name}</strong> will fail from now on.
          </p>
        </FormDialog>
      )}
    </>
  );
}

function TemplateCode({ id, onClose }: { id: string; onClose: () => void }): ReactNode {
  const instructions = { template_id: id };
  const { data } = useVerdict(JSON.stringify(instructions));
  return (
    <CodeDialog
      instructions={instructions}
      needsSignature={data?.needs_signature ?? true}
      fileNames={takesUploads(data?.steps) ? ['photo.jpg'] : []}
      onClose={onClose}
    />
  );
}
