import { useMutation } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { logIn, loginNoticeStore } from '../api/session.ts';
import { useStore } from '../store.ts';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/field.tsx';
import { Form, type FormValues } from '../ui/form.tsx';
import { ErrorNotice, Notice } from '../ui/states.tsx';
import { Brand } from './brand.tsx';

export function Login(): ReactNode {
  const notice = useStore(loginNoticeStore);
  const login = useMutation({
    mutationFn: (valueOf: FormValues) => logIn(valueOf('key').trim(), valueOf('secret').trim()),
  });
  useEffect(() => {
    document.title = 'Log in · Millrace';
  }, []);
  return (
    <main className="login">
      <Brand />
      <Form className="card stack" onSubmit={(valueOf) => login.mutate(valueOf)}>
        <div>
          <h1>Log in to the console</h1>
          <p className="lead">Use a key of your workspace, and its secret.</p>
        </div>
        {notice && login.isIdle && <Notice tone="warn">{notice}</Notice>}
        <TextField label="Key" name="key" autoComplete="username" required autoFocus />
        <TextField
          label="Secret"
          name="secret"
          type="password"
          autoComplete="current-password"
          required
        />
        <ErrorNotice error={login.error} />
        <Button type="submit" tone="primary" isBusy={login.isPending}>
          Log in
        </Button>
      </Form>
      <p className="login-help">
        The first key is in <code>auth-key</code> and <code>auth-secret</code> in the server’s data
        folder, unless its settings name one.
      </p>
    </main>
  );
}
