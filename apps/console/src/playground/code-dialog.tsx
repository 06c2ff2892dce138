import type { JsonObject } from '@millrace/assembly';
import { useState, type ReactNode } from 'react';
import { API_URL } from '../api/address.ts';
import { sessionStore } from '../api/session.ts';
import { CodeBlock } from '../ui/copy.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { curlSnippet, nodeSnippet, uppySnippet, type Call } from './snippets.ts';

const SIGNATURE_LIFE_MS = 24 * 3600_000;
const MAX_NAMED_FILES = 5;

const SNIPPETS = { curl: curlSnippet, 'Node.js SDK': nodeSnippet, Uppy: uppySnippet };

interface CodeDialogProps {
  instructions: JsonObject;
  needsSignature: boolean;
  fileNames: readonly string[];
  onClose: () => void;
}

export function CodeDialog({
  instructions,
  needsSignature,
  fileNames,
  onClose,
}: CodeDialogProps): ReactNode {
  const [expiry] = useState(() => new Date(Date.now() + SIGNATURE_LIFE_MS));
  const call: Call = {
    url: API_URL,
    key: sessionStore.get()?.key ?? '',
    instructions,
    fileNames: fileNames.slice(0, MAX_NAMED_FILES),
    signedUntil: needsSignature ? expiry : null,
  };
  const tabs = Object.entries(SNIPPETS).map(([title, write]) => ({
    title,
    panel: (
      <div className="dialog-body">
        <CodeBlock what="code" text={write(call)} />
      </div>
    ),
  }));
  return (
    <Dialog title="Make this call from your own code" size="medium" onClose={onClose}>
      <Tabs label="Client" tabs={tabs} />
    </Dialog>
  );
}
