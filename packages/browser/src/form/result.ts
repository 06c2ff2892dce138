import type { AssemblyStatus } from '@millrace/assembly';
import { assembliesUrl } from '../assembly/remote-assembly.ts';
import { controlNamed, RESULT_FIELD, type Contents } from './contents.ts';

/** Forms that were written to work without JavaScript may still post to this. */
const COMPATIBLE_API = /^https?:\/\/api2\.transloadit\.com\/assemblies$/;

/** A status that stands in the form, in place of the files that it came from. */
export class Result {
  private readonly removal = new AbortController();

  constructor(
    private readonly form: HTMLFormElement,
    private readonly status: AssemblyStatus,
    private readonly contents: Contents,
  ) {
    const { signal } = this.removal;
    const own = controlNamed(form, RESULT_FIELD);
    const field = own ?? form.appendChild(hiddenField());
    field.value = JSON.stringify(status);
    signal.addEventListener('abort', () => {
      if (own) own.value = '';
      else field.remove();
    });
    // Unlike `submit`, this fires however the page sends the form: `form.submit()`, `FormData`.
    form.addEventListener('formdata', this.leaveOutFiles, { signal });
  }

  remove(): void {
    this.removal.abort();
  }

  /** Whether an upload of `now` would only repeat this one. */
  covers(now: Contents, { ignoreFields }: { ignoreFields: boolean }): boolean {
    const { params, fields, files } = this.contents;
    return (
      now.params === params &&
      (ignoreFields || JSON.stringify(now.fields) === JSON.stringify(fields)) &&
      now.files.length === files.length &&
      now.files.every(({ file }, index) => file === files[index]?.file)
    );
  }

  /**
   * A form whose action is the API would create a second assembly. This goes where the API would
   * have sent it, and says whether it did.
   */
  divert(service: string): boolean {
    const { origin, pathname } = new URL(this.form.getAttribute('action') ?? '', document.baseURI);
    const action = origin + pathname;
    if (action !== assembliesUrl(service) && !COMPATIBLE_API.test(action)) return false;

    const { assembly_id, assembly_url, params } = this.status;
    const { redirect_url: redirect } = JSON.parse(params) as { redirect_url?: string };
    const target = new URL(redirect ?? assembly_url);
    if (redirect) {
      target.searchParams.append('assembly_id', assembly_id);
      target.searchParams.append('assembly_url', assembly_url);
    }
    location.assign(target);
    return true;
  }

  private readonly leaveOutFiles = ({ formData }: FormDataEvent): void => {
    const sent = new Set<FormDataEntryValue>(this.contents.files.map(({ file }) => file));
    for (const name of new Set(this.contents.files.map(({ field }) => field))) {
      const kept = formData.getAll(name).filter((value) => !sent.has(value));
      formData.delete(name);
      for (const value of kept) formData.append(name, value);
    }
  };
}

function hiddenField(): HTMLInputElement {
  return Object.assign(document.createElement('input'), { type: 'hidden', name: RESULT_FIELD });
}
