import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Workspace } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { Switch } from '../ui/field.tsx';
import { Card } from '../ui/layout.tsx';
import { toast, toastError } from '../ui/toasts.tsx';

export function SignaturePolicy({ name }: { name: string }): ReactNode {
  const { data: workspace, refetch } = useQuery({
    queryKey: ['workspaces'],
    queryFn: () => call<{ workspaces: Workspace[] }>('GET', '/workspaces'),
    select: ({ workspaces }) => workspaces.find((other) => other.name === name),
  });
  const change = useMutation({
    mutationFn: (isRequired: boolean) =>
      call('PUT', `/workspaces/${name}`, { require_signature_auth: isRequired }),
    onSuccess: async (_, isRequired) => {
      await refetch();
      toast(isRequired ? 'Signatures are now required' : 'Signatures are now optional');
    },
    onError: toastError,
  });
  if (!workspace) return null;
  return (
    <Card title="Workspace">
      <div className="padded">
        <Switch
          label="Require a signature on every request"
          hint="Without it, anyone who has seen one of these keys can create assemblies."
          checked={change.isPending ? change.variables : workspace.require_signature_auth === 1}
          onChange={({ target }) => change.mutate(target.checked)}
        />
      </div>
    </Card>
  );
}
