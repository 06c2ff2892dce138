import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from './button.tsx';
import { toast } from './toasts.tsx';

async function copy(text: string): Promise<void> {
  if (isSecureContext) return navigator.clipboard.writeText(text);
  const fill = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.clipboardData?.setData('text/plain', text);
  };
  document.addEventListener('copy', fill);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Plain http has no other way.
  const isCopied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  if (!isCopied) throw new Error('The browser refused to copy.');
}

/** `what` names the text, as in "Copy the key". */
export function CopyButton({ what, text }: { what: string; text: string }): ReactNode {
  const onClick = (): void => {
    copy(text).then(
      () => toast(`Copied the ${what}`),
      () => toast('The browser refused to copy. Select the text instead.', 'bad'),
    );
  };
  return <IconButton icon={Copy} label={`Copy the ${what}`} onClick={onClick} />;
}

/** A short text, such as an id, in a line. */
export function Copyable({ what, text }: { what: string; text: string }): ReactNode {
  return (
    <span className="copyable">
      <code>{text}</code>
      <CopyButton what={what} text={text} />
    </span>
  );
}

export function CodeBlock({ what, text }: { what: string; text: string }): ReactNode {
  return (
    <div className="code-block">
      <pre tabIndex={0} role="group" aria-label={what}>
        {text}
      </pre>
      <CopyButton what={what} text={text} />
    </div>
  );
}
