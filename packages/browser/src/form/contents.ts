import type { Order } from '../assembly/run-assembly.ts';
import type { Options, SignedParams } from '../options.ts';
import type { Toolkit } from './toolkit.ts';

export const RESULT_FIELD = 'transloadit';

const RESERVED_FIELDS = [
  'params',
  'signature',
  'num_expected_upload_files',
  'tus_num_expected_upload_files',
  RESULT_FIELD,
];
const TYPES_WITHOUT_TEXT = ['file', 'submit', 'reset', 'button', 'image'];

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** What the form and the options ask for, at one moment. */
export type Contents = Omit<Order, 'service'>;

export function readContents(form: HTMLFormElement, options: Options, toolkit: Toolkit): Contents {
  const files = fileInputsOf(form, options, toolkit).flatMap((input) =>
    Array.from(input.files ?? [], (file) => ({ field: input.name || 'file', file })),
  );
  const fields = fieldsOf(form, options.fields, toolkit);
  return {
    ...asText({
      params: options.params ?? controlNamed(form, 'params')?.value ?? '',
      signature: options.signature ?? controlNamed(form, 'signature')?.value,
    }),
    fields: fields.filter(([name]) => !RESERVED_FIELDS.includes(name)),
    files,
  };
}

export function asText({ params, signature }: SignedParams): Pick<Order, 'params' | 'signature'> {
  const text = typeof params === 'string' ? params : JSON.stringify(params);
  return { params: text, signature: signature ?? '' };
}

/** The inputs whose files go to the server. */
export function fileInputsOf(
  form: HTMLFormElement,
  { exclude }: Options,
  toolkit: Toolkit,
): HTMLInputElement[] {
  const inputs = controlsOf(form).filter(
    (control): control is HTMLInputElement => control.type === 'file',
  );
  const excluded = exclude ? toolkit.filter(inputs, exclude) : [];
  return inputs.filter((input) => !excluded.includes(input) && !input.matches(':disabled'));
}

export function controlNamed(form: HTMLFormElement, name: string): Control | undefined {
  return controlsOf(form).find((control) => control.name === name);
}

function controlsOf(form: HTMLFormElement): Control[] {
  // A control named "elements" would stand in for the form's own property.
  const elements = Reflect.get(HTMLFormElement.prototype, 'elements', form);
  return Array.from(elements).filter((element): element is Control =>
    element.matches('input, select, textarea'),
  );
}

function fieldsOf(
  form: HTMLFormElement,
  fields: Options['fields'],
  toolkit: Toolkit,
): [string, string][] {
  if (!fields) return [];
  if (typeof fields === 'object') {
    return Object.entries(fields).flatMap(([name, given]) =>
      [given]
        .flat()
        .filter((value) => value !== null && value !== undefined)
        .map((value): [string, string] => [
          name,
          typeof value === 'string' ? value : JSON.stringify(value),
        ]),
    );
  }
  const controls = fields === true ? controlsOf(form) : toolkit.filter(controlsOf(form), fields);
  return controls.flatMap((control) =>
    valuesOf(control).map((value): [string, string] => [control.name, value]),
  );
}

/** What a browser would submit for the control. */
function valuesOf(control: Control): string[] {
  if (!control.name || control.matches(':disabled')) return [];
  if (TYPES_WITHOUT_TEXT.includes(control.type)) return [];
  if (control instanceof HTMLSelectElement) {
    const chosen = Array.from(control.selectedOptions);
    return chosen.filter((option) => !option.matches(':disabled')).map(({ value }) => value);
  }
  const isUnchecked =
    control.matches('[type=checkbox], [type=radio]') && !control.matches(':checked');
  return isUnchecked ? [] : [control.value];
}
