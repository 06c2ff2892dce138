import { useMutation } from '@tanstack/react-query';
import { Link2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { ownUrl } from '../api/address.ts';
import type { Template } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { Button } from '../ui/button.tsx';
import { CodeBlock } from '../ui/copy.tsx';
import { SelectField, TextField } from '../ui/field.tsx';
import { Form, type FormValues } from '../ui/form.tsx';
import { Card } from '../ui/layout.tsx';
import { ErrorNotice, Notice } from '../ui/states.tsx';
import { CdnPreview } from './cdn-preview.tsx';

const LIFETIMES = [
  ['3600', 'Signed, for an hour'],
  ['86400', 'Signed, for a day'],
  ['2592000', 'Signed, for 30 days'],
  ['', 'Unsigned'],
] as const;

export function UrlBuilder({
  template,
  isEdited,
}: {
  template: Template;
  isEdited: boolean;
}): ReactNode {
  const build = useMutation({
    mutationFn: async (valueOf: FormValues) => {
      const { url } = await call<{ url: string }>('POST', '/cdn_urls', {
        template: template.name,
        input: valueOf('input'),
        query: Object.fromEntries(new URLSearchParams(valueOf('query'))),
        expires_in: Number(valueOf('lifetime')) || undefined,
      });
      return url;
    },
  });
  return (
    <Card title="CDN URL">
      <Form className="padded stack" onSubmit={(valueOf) => build.mutate(valueOf)}>
        <div className="field-pair">
          <TextField
            label="Input"
            name="input"
            required
            placeholder="trips/alps.mp4"
            hint={
              <>
                Becomes <code>{'${fields.input}'}</code>.
              </>
            }
          />
          <TextField
            label="Query"
            name="query"
            placeholder="w=640&format=webp"
            hint="Each parameter becomes a field."
          />
        </div>
        <div className="field-pair">
          <SelectField label="Access" name="lifetime" options={LIFETIMES} />
          <Button type="submit" icon={Link2} isBusy={build.isPending}>
            Build and try
          </Button>
        </div>
        {isEdited && <Notice tone="warn">The URL runs the template as it was last saved.</Notice>}
        <ErrorNotice error={build.error} />
      </Form>
      {build.data && (
        <div className="padded stack cdn-result">
          <CodeBlock what="CDN URL" text={build.data} />
          <CdnPreview key={build.submittedAt} url={ownUrl(build.data, 4)} />
        </div>
      )}
    </Card>
  );
}
