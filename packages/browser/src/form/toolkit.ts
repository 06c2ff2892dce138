export interface Submit {
  /** The button that was pressed. */
  submitter: HTMLElement | null;
  /** Keeps the form from being sent, and the handlers above it from hearing of it. */
  hold(): void;
}

/** What differs under a library that has events and selectors of its own. */
export interface Toolkit {
  /** A submit that another handler has prevented is not reported. */
  onSubmit(handle: (submit: Submit) => void, until: AbortSignal): void;
  onChange(handle: (target: EventTarget | null) => void, until: AbortSignal): void;
  /** False once the page has taken the submit handler off. */
  isBound(): boolean;
  filter<T extends HTMLElement>(elements: T[], selector: string): T[];
  /** An input as the page's callbacks expect it. */
  wrap(input: HTMLInputElement): object;
}

export function domToolkit(form: HTMLFormElement): Toolkit {
  return {
    onSubmit(handle, signal) {
      const listener = (event: SubmitEvent): void => {
        if (!event.defaultPrevented) handle(submitOf(event, event.submitter));
      };
      form.addEventListener('submit', listener, { signal });
    },
    onChange(handle, signal) {
      const listener = ({ target }: Event): void => {
        handle(target);
      };
      form.addEventListener('change', listener, { signal });
    },
    isBound: () => true,
    filter: (elements, selector) => elements.filter((element) => element.matches(selector)),
    wrap: (input) => input,
  };
}

export function submitOf(
  event: Pick<Event, 'preventDefault' | 'stopPropagation'>,
  submitter: HTMLElement | null,
): Submit {
  const hold = (): void => {
    event.preventDefault();
    event.stopPropagation();
  };
  return { submitter, hold };
}
