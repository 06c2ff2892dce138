import type { ComponentProps, ReactNode } from 'react';

/** Gives the text of a form's field, as it was when the form was submitted. */
export type FormValues = (field: string) => string;

interface FormProps extends Omit<ComponentProps<'form'>, 'onSubmit'> {
  onSubmit: (valueOf: FormValues) => void;
}

/** One that the browser never sends. */
export function Form({ onSubmit, ...form }: FormProps): ReactNode {
  return (
    <form
      {...form}
      onSubmit={(event) => {
        event.preventDefault();
        const data = new FormData(event.currentTarget);
        onSubmit((field) => {
          const value = data.get(field);
          return typeof value === 'string' ? value : '';
        });
      }}
    />
  );
}
