import type { AssemblyStatus } from '@millrace/assembly';
import { useMutation } from '@tanstack/react-query';
import { CircleStop, RotateCcw, Send } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useLocation } from 'wouter';
import { call } from '../api/session.ts';
import { Button } from '../ui/button.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Switch } from '../ui/field.tsx';
import type { FormValues } from '../ui/form.tsx';
import { toast, toastError } from '../ui/toasts.tsx';
import { isRunning } from './use-assembly.ts';

export function CancelButton({ id }: { id: string }): ReactNode {
  const cancel = useMutation({
    mutationFn: () => call('DELETE', `/assemblies/${id}`),
    onError: toastError,
  });
  return (
    <Button icon={CircleStop} isBusy={cancel.isPending} onClick={() => cancel.mutate()}>
      Cancel
    </Button>
  );
}

export function AssemblyActions({ status }: { status: AssemblyStatus }): ReactNode {
  const id = status.assembly_id;
  const [, navigate] = useLocation();
  const [isReplaying, setReplaying] = useState(false);
  const resend = useMutation({
    mutationFn: () => call('POST', `/assembly_notifications/${id}/replay`),
    onSuccess: () => toast('The notification was delivered'),
    onError: toastError,
  });
  const replay = async (valueOf: FormValues): Promise<void> => {
    const params = { reparse_template: valueOf('reparse') === 'on' };
    const { assembly_id } = await call<{ assembly_id: string }>(
      'POST',
      `/assemblies/${id}/replay`,
      params,
    );
    navigate(`/assemblies/${assembly_id}`);
  };
  if (isRunning(status)) return <CancelButton id={id} />;
  return (
    <>
      {status.notify_url && (
        <Button icon={Send} isBusy={resend.isPending} onClick={() => resend.mutate()}>
          Resend notification
        </Button>
      )}
      <Button icon={RotateCcw} tone="primary" onClick={() => setReplaying(true)}>
        Replay
      </Button>
      {isReplaying && (
        <FormDialog
          title="Replay this assembly"
          verb="Replay"
          action={replay}
          onClose={() => setReplaying(false)}
        >
          <p>
            A new assembly runs on the same uploads. It exports its files and sends its notification
            again.
          </p>
          {status.template_id && (
            <Switch
              name="reparse"
              label="Use the template as it is now"
              hint="Otherwise it is used as it was then."
            />
          )}
        </FormDialog>
      )}
    </>
  );
}
