import { useMutation, useQuery } from '@tanstack/react-query';
import { Save } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Template } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { InstructionsCard } from '../editor/instructions-card.tsx';
import { PipelinePreview } from '../editor/pipeline-preview.tsx';
import { servesFiles } from '../editor/steps.ts';
import { useLastSteps, useVerdict } from '../editor/use-verdict.ts';
import { Button } from '../ui/button.tsx';
import { Copyable } from '../ui/copy.tsx';
import { Form } from '../ui/form.tsx';
import { useLeaveWarning } from '../ui/hooks.ts';
import { Badge, Card, Page } from '../ui/layout.tsx';
import { ErrorNotice, Unloaded } from '../ui/states.tsx';
import { draftOf, saveTemplate, type Draft } from './draft.ts';
import { TemplateActions } from './template-actions.tsx';
import { NameField, SignatureSwitch } from './template-fields.tsx';
import { UrlBuilder } from './url-builder.tsx';

const PARENT = { href: '/templates', title: 'Templates' };

export function NewTemplatePage(): ReactNode {
  return <TemplateEditor />;
}

export function TemplatePage({ id }: { id: string }): ReactNode {
  // Never from the cache: the editor starts from the first reply, and keeps its own copy.
  const query = useQuery({
    queryKey: ['template', id],
    queryFn: () => call<Template>('GET', `/templates/${encodeURIComponent(id)}`),
    gcTime: 0,
  });
  if (query.data) return <TemplateEditor initial={query.data} />;
  return (
    <Page title="Template" parent={PARENT}>
      <Unloaded query={query} />
    </Page>
  );
}

function TemplateEditor({ initial }: { initial?: Template }): ReactNode {
  const formId = useId();
  const [, navigate] = useLocation();
  const [template, setTemplate] = useState(initial);
  const [saved, setSaved] = useState(() => draftOf(initial));
  const [draft, setDraft] = useState(saved);
  const change = (changes: Partial<Draft>): void => setDraft((old) => ({ ...old, ...changes }));
  const isEdited = JSON.stringify(draft) !== JSON.stringify(saved);
  useLeaveWarning(isEdited);
  const lint = useVerdict(draft.text);
  const steps = useLastSteps(lint.data);
  const save = useMutation({
    mutationFn: (given: Draft) => saveTemplate(given, template?.id),
    onSuccess: (stored, given) => {
      setTemplate(stored);
      setSaved(given);
      if (!template) navigate(`/templates/${stored.id}`, { replace: true });
    },
  });

  const actions = (
    <>
      {template && <TemplateActions template={template} text={draft.text} />}
      <Button
        type="submit"
        form={formId}
        icon={Save}
        tone="primary"
        isBusy={save.isPending}
        disabled={template && !isEdited}
      >
        Save
      </Button>
    </>
  );
  // Requests to the CDN route are not listed.
  const runs = template && !servesFiles(steps) && (
    <Link href={`/assemblies?q=${template.id}`} className="aside-link">
      Its assemblies
    </Link>
  );
  return (
    <Page
      parent={PARENT}
      title={template?.name ?? 'New template'}
      badge={isEdited && <Badge tone="warn">Not saved</Badge>}
      lead={template && <Copyable what="template’s id" text={template.id} />}
      actions={actions}
    >
      <ErrorNotice error={save.error} />
      <div className="workbench">
        <InstructionsCard text={draft.text} lint={lint} onChange={(text) => change({ text })} />
        <div className="stack">
          <Card title="Settings" aside={runs}>
            <Form id={formId} className="padded stack" onSubmit={() => save.mutate(draft)}>
              <NameField
                value={draft.name}
                onChange={({ target }) => change({ name: target.value })}
              />
              <SignatureSwitch
                checked={draft.requiresSignature}
                onChange={({ target }) => change({ requiresSignature: target.checked })}
              />
            </Form>
          </Card>
          {template && servesFiles(steps) && <UrlBuilder template={template} isEdited={isEdited} />}
          <PipelinePreview
            steps={steps}
            note={
              servesFiles(steps)
                ? undefined
                : 'With a /file/serve step, a template also answers CDN URLs.'
            }
          />
        </div>
      </div>
    </Page>
  );
}
