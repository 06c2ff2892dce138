import { useMutation } from '@tanstack/react-query';
import { X } from 'lucide-react';
import { useId, useLayoutEffect, useRef, type ComponentProps, type ReactNode } from 'react';
import { Button, IconButton } from './button.tsx';
import { Form, type FormValues } from './form.tsx';
import { ErrorNotice } from './states.tsx';

interface DialogProps extends Pick<ComponentProps<'dialog'>, 'onKeyDown'> {
  title: string;
  size?: 'small' | 'medium' | 'large';
  /** Stands before the close button. */
  aside?: ReactNode;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is rendered. The browser keeps the focus inside, and closes it on Escape. */
export function Dialog({
  title,
  size = 'small',
  aside,
  children,
  ...events
}: DialogProps): ReactNode {
  const ref = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    ref.current?.showModal();
    ref.current?.querySelector<HTMLElement>('input, select')?.focus();
    return () => {
      // The page is inert until the dialog has left it.
      queueMicrotask(() => {
        if (opener instanceof HTMLElement) opener.focus();
      });
    };
  }, []);
  return (
    <dialog ref={ref} className={`dialog ${size}`} aria-labelledby={id} {...events}>
      <header>
        <h2 id={id}>{title}</h2>
        {aside}
        <IconButton icon={X} label="Close" onClick={events.onClose} />
      </header>
      {children}
    </dialog>
  );
}

interface FormDialogProps {
  title: string;
  /** What the submit button says. */
  verb: string;
  isDangerous?: boolean;
  /** The dialog closes when this resolves, and shows why if it rejects. */
  action: (valueOf: FormValues) => Promise<unknown>;
  onClose: () => void;
  children: ReactNode;
}

export function FormDialog(props: FormDialogProps): ReactNode {
  const { title, verb, isDangerous, action, onClose, children } = props;
  const submission = useMutation({ mutationFn: action, onSuccess: onClose });
  return (
    <Dialog title={title} onClose={onClose}>
      <Form onSubmit={(valueOf) => submission.mutate(valueOf)}>
        <div className="dialog-body stack">
          {children}
          <ErrorNotice error={submission.error} />
        </div>
        <footer>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            type="submit"
            tone={isDangerous ? 'danger' : 'primary'}
            isBusy={submission.isPending}
          >
            {verb}
          </Button>
        </footer>
      </Form>
    </Dialog>
  );
}
