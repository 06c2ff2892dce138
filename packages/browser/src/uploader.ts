// The entry of /js/uploader.js, a module that needs no library.
import { FormUploader } from './form/form-uploader.ts';
import { domToolkit } from './form/toolkit.ts';
import { defaultOptions, withChanges, type Options } from './options.ts';

export function attachUploader(form: unknown, options: Partial<Options> = {}): FormUploader {
  if (!(form instanceof HTMLFormElement)) throw new TypeError('attachUploader needs a <form>.');
  const all = withChanges(defaultOptions(import.meta.url), options);
  return new FormUploader(form, all, domToolkit(form));
}
