// The entry of /js/jquery.transloadit2-latest.js, a classic script.
import { FormUploader } from './form/form-uploader.ts';
import { jQueryToolkit } from './jquery-toolkit.ts';
import { defaultOptions, withChanges, type Options } from './options.ts';

const DATA_KEY = 'transloadit.uploader';

// Both are read now: `currentScript` is gone later, and `noConflict` may take jQuery away.
const scriptUrl =
  (document.currentScript as HTMLScriptElement | null)?.src || new URL('/js/', location.href).href;
const { jQuery: $ } = window as { jQuery?: JQueryStatic };
if (!$) throw new Error('Load jQuery before the form uploader.');

const uploaderOf = (form: HTMLElement): FormUploader | undefined =>
  $(form).data(DATA_KEY) as FormUploader | undefined;

const attach = (form: HTMLElement, options: Partial<Options>): void => {
  if (!(form instanceof HTMLFormElement)) throw new TypeError('.transloadit() needs a <form>.');
  uploaderOf(form)?.destroy();
  const all = withChanges(defaultOptions(scriptUrl), options);
  $(form).data(DATA_KEY, new FormUploader(form, all, jQueryToolkit($, form)));
};

const call = (form: HTMLElement, method: string, changes?: Partial<Options>): void => {
  const uploader = uploaderOf(form);
  if (!uploader) throw new Error(`Call .transloadit(options) before .transloadit('${method}').`);
  if (method === 'options') uploader.options(changes);
  else if (method === 'start' || method === 'stop' || method === 'destroy') uploader[method]();
  else throw new Error(`.transloadit() has no method '${method}'.`);
};

$.fn.extend({
  transloadit(this: JQuery, given?: Partial<Options> | string | null, changes?: Partial<Options>) {
    for (const form of this.toArray()) {
      if (typeof given === 'string') call(form, given, changes);
      else attach(form, given ?? {});
    }
    return this;
  },
});
