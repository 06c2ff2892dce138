import { Search } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

interface FieldProps extends Labelled {
  children: (control: { id: string; 'aria-describedby': string | undefined }) => ReactNode;
}

function Field({ label, hint, children }: FieldProps): ReactNode {
  const [id, hintId] = [useId(), useId()];
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint ? hintId : undefined })}
      {hint && <small id={hintId}>{hint}</small>}
    </div>
  );
}

const LITERAL = { autoComplete: 'off', autoCapitalize: 'off', spellCheck: false };

export function TextField({
  label,
  hint,
  ...input
}: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => <input {...LITERAL} {...control} {...input} />}
    </Field>
  );
}

export function LinesField({
  label,
  hint,
  ...area
}: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => <textarea rows={3} {...LITERAL} {...control} {...area} />}
    </Field>
  );
}

interface SelectProps extends ComponentProps<'select'> {
  /** Each value, with what it shows as. */
  options: readonly (readonly [string, string])[];
}

export function Select({ options, ...select }: SelectProps): ReactNode {
  return (
    <span className="select">
      <select {...select}>
        {options.map(([value, title]) => (
          <option key={value} value={value}>
            {title}
          </option>
        ))}
      </select>
    </span>
  );
}

export function SelectField({ label, hint, ...select }: Labelled & SelectProps): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => <Select {...control} {...select} />}
    </Field>
  );
}

export function Switch({ label, hint, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <div className="switch">
      <Field label={label} hint={hint}>
        {(control) => <input type="checkbox" role="switch" {...control} {...input} />}
      </Field>
    </div>
  );
}

interface SearchProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

export function SearchField({ label, value, onChange }: SearchProps): ReactNode {
  return (
    <span className="search">
      <Search />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        {...LITERAL}
      />
    </span>
  );
}
