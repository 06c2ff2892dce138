import type { ComponentProps, ReactNode } from 'react';
import { Switch, TextField } from '../ui/field.tsx';

export function NameField(input: ComponentProps<'input'>): ReactNode {
  return (
    <TextField
      label="Name"
      hint="A request or a CDN URL can name it by this."
      required
      maxLength={100}
      {...input}
    />
  );
}

export function SignatureSwitch(input: ComponentProps<'input'>): ReactNode {
  return (
    <Switch
      label="Require a signature"
      hint="Only requests and CDN URLs that your back end has signed can use it."
      {...input}
    />
  );
}
