import type { AssemblyStatus } from '@millrace/assembly';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { formatInstructions } from '../format.ts';
import { CodeBlock, Copyable } from '../ui/copy.tsx';
import { Facts } from '../ui/layout.tsx';

export function Details({ status }: { status: AssemblyStatus }): ReactNode {
  const { template_id, parent_id } = status;
  const fields = Object.entries(status.fields);
  return (
    <div className="details">
      <div className="stack">
        <section>
          <h3>Request</h3>
          <Facts
            pairs={[
              ['Started', new Date(status.start_date).toLocaleString()],
              [
                'Template',
                template_id && (
                  <Link href={`/templates/${template_id}`}>{status.template_name}</Link>
                ),
              ],
              [
                'Replay of',
                parent_id && <Link href={`/assemblies/${parent_id}`}>{parent_id}</Link>,
              ],
              ['Key', <Copyable key="key" what="key" text={status.account_id} />],
              ['Address', status.client_ip],
              ['Client', status.transloadit_client ?? status.client_agent],
              ['Referer', status.client_referer],
              [
                'Status URL',
                <Copyable key="url" what="status URL" text={status.assembly_ssl_url} />,
              ],
            ]}
          />
        </section>
        {fields.length > 0 && (
          <section>
            <h3>Fields</h3>
            <Facts
              pairs={fields.map(([name, value]) => [
                name,
                typeof value === 'string' && value ? value : JSON.stringify(value),
              ])}
            />
          </section>
        )}
      </div>
      <section>
        <h3>Instructions</h3>
        <CodeBlock
          what="instructions"
          text={formatInstructions(JSON.parse(status.merged_params ?? status.params))}
        />
      </section>
    </div>
  );
}
