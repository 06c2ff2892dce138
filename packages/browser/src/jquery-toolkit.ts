/// <reference types="jquery" />
import { submitOf, type Toolkit } from './form/toolkit.ts';

const NAMESPACE = 'transloadit';

/** Not public, but the same from jQuery 1.8 to 4, and the only way to see a handler. */
interface Internals {
  _data(element: Element, key: 'events'): { submit?: { namespace: string }[] } | undefined;
}

/** Handlers go through jQuery, so that they hear `.trigger()` and go with `.unbind()`. */
export function jQueryToolkit($: JQueryStatic, form: HTMLFormElement): Toolkit {
  const on = (
    type: string,
    handle: (event: JQuery.TriggeredEvent) => void,
    until: AbortSignal,
  ): void => {
    $(form).on(`${type}.${NAMESPACE}`, handle);
    until.addEventListener('abort', () => $(form).off(`${type}.${NAMESPACE}`, handle));
  };
  return {
    onSubmit(handle, until) {
      const listener = (event: JQuery.TriggeredEvent): void => {
        const original = event.originalEvent as SubmitEvent | undefined;
        if (!event.isDefaultPrevented()) handle(submitOf(event, original?.submitter ?? null));
      };
      on('submit', listener, until);
    },
    onChange(handle, until) {
      const listener = ({ target }: JQuery.TriggeredEvent): void => {
        handle(target as EventTarget);
      };
      on('change', listener, until);
    },
    isBound() {
      const handlers = ($ as unknown as Internals)._data(form, 'events')?.submit ?? [];
      return handlers.some(({ namespace }) => namespace === NAMESPACE);
    },
    filter: (elements, selector) => $(elements).filter(selector).toArray(),
    wrap: (input) => $(input),
  };
}
