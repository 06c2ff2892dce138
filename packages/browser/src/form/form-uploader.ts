import type { AssemblyStatus } from '@millrace/assembly';
import { failureOf, UploadError, type Failure } from '../assembly/failure.ts';
import { runAssembly, type Watcher } from '../assembly/run-assembly.ts';
import { Modal } from '../modal/modal.ts';
import { withChanges, type Callbacks, type Options } from '../options.ts';
import { asText, fileInputsOf, readContents, type Contents } from './contents.ts';
import { Result } from './result.ts';
import type { Submit, Toolkit } from './toolkit.ts';

const NO_PARAMS: Failure = {
  error: 'NO_PARAMS_FIELD',
  message: 'The uploader needs the "params" option, or a form field of that name.',
};

/** One upload. It ends with exactly one of `onSuccess`, `onError` and `onCancel`. */
interface Run {
  stop: AbortController;
  /** The submit that started it. */
  cause?: Submit;
  /** A submit that came while an upload was running ahead of it. */
  waiting?: Submit;
}

/** Sends a form's files to the server, and then the form, with the status in their place. */
export class FormUploader {
  private readonly life = new AbortController();
  private run: Run | undefined;
  private modal: Modal | undefined;
  private result: Result | undefined;
  private isFinishing = false;

  constructor(
    private readonly form: HTMLFormElement,
    private settings: Options,
    private readonly toolkit: Toolkit,
  ) {
    const { signal } = this.life;
    toolkit.onSubmit(this.handleSubmit, signal);
    toolkit.onChange(this.handleChange, signal);
    form.addEventListener('reset', this.dropResult, { signal });
  }

  /** Changes some options, if given any, and returns them all. */
  options(changes: Partial<Options> = {}): Options {
    return (this.settings = withChanges(this.settings, changes));
  }

  /** Uploads what is in the form now, unless an upload is running. */
  start(): void {
    if (!this.run) void this.upload();
  }

  /** Cancels the running upload and its assembly, and closes the modal. */
  readonly stop = (): void => {
    const { run } = this;
    this.run = undefined;
    this.closeModal();
    if (!run) return;
    run.stop.abort();
    this.tell('onCancel');
  };

  /** Stops, and leaves the form as it was. */
  destroy(): void {
    this.stop();
    this.dropResult();
    this.life.abort();
  }

  private readonly handleSubmit = (submit: Submit): void => {
    if (this.run) {
      submit.hold();
      if (!this.run.cause) this.run.waiting = submit;
    } else if (this.needsUpload()) {
      submit.hold();
      void this.upload(submit);
    } else if (this.result?.divert(this.settings.service)) {
      submit.hold();
    }
  };

  private needsUpload(): boolean {
    if (this.isFinishing) return false;
    const { processZeroFiles, triggerUploadOnFileSelection } = this.settings;
    const contents = readContents(this.form, this.settings, this.toolkit);
    // Where files go ahead of the form, people fill in the rest afterwards.
    if (this.result?.covers(contents, { ignoreFields: triggerUploadOnFileSelection })) return false;
    this.dropResult();
    return processZeroFiles || contents.files.length > 0;
  }

  private readonly handleChange = (target: EventTarget | null): void => {
    const inputs = fileInputsOf(this.form, this.settings, this.toolkit);
    const input = inputs.find((candidate) => candidate === target);
    if (!input) return;
    this.dropResult();
    if (!this.toolkit.isBound()) return;
    for (const { name } of Array.from(input.files ?? [])) {
      this.tell('onFileSelect', name, this.toolkit.wrap(input));
    }
    if (!this.settings.triggerUploadOnFileSelection) return;
    this.stop();
    // Read anew: `onFileSelect` may have turned the choice down by emptying the input.
    if (inputs.some(({ files }) => files?.length)) this.start();
  };

  private async upload(cause?: Submit): Promise<void> {
    const run: Run = (this.run = { stop: new AbortController(), cause });
    const { service, sign, modal } = this.settings;
    this.dropResult();
    this.closeModal();
    if (modal) this.modal = new Modal(this.stop);
    try {
      const contents = readContents(this.form, this.settings, this.toolkit);
      const order = { ...contents, ...(sign && asText(await sign())), service };
      if (!order.params) throw new UploadError(NO_PARAMS);
      const status = await runAssembly(order, this.watcher(contents), run.stop.signal);
      if (this.run !== run) return;
      const error = status.ok === 'REQUEST_ABORTED' ? status.ok : status.error;
      if (status.ok === 'ASSEMBLY_CANCELED') this.stop();
      else if (error) this.fail({ ...status, error });
      else this.succeed(run, status, contents);
    } catch (error) {
      if (this.run === run) this.fail(failureOf(error));
    }
  }

  private watcher({ files }: Contents): Watcher {
    const { modal } = this;
    const names = files.map(({ file }) => file.name);
    return {
      wait: this.settings.wait,
      onStart: this.tell.bind(this, 'onStart'),
      onUpload: this.tell.bind(this, 'onUpload'),
      onResult: this.tell.bind(this, 'onResult'),
      onProgress: (progress) => {
        modal?.showUploading(progress, names);
        this.tell('onProgress', progress.bytesSent, progress.bytesExpected);
      },
      onReconnecting: () => modal?.showReconnecting(),
      onSent: () => modal?.showProcessing(names),
      onProcessing: (percent) => modal?.showProcessed(percent),
    };
  }

  private succeed({ cause, waiting }: Run, status: AssemblyStatus, contents: Contents): void {
    this.run = undefined;
    this.closeModal();
    this.result = new Result(this.form, status, contents);
    // Until the form has gone, a submit passes whatever `onSuccess` has changed in it.
    this.isFinishing = true;
    try {
      this.tell('onSuccess', status);
      if (this.settings.autoSubmit || waiting) submitForm(this.form, waiting ?? cause);
    } finally {
      this.isFinishing = false;
    }
  }

  private fail(failure: Failure): void {
    this.run = undefined;
    if (this.settings.debug) this.modal?.showFailure(failure);
    else this.closeModal();
    if (!this.modal && !this.settings.onError) console.error('The upload failed.', failure);
    this.tell('onError', failure);
  }

  /** A callback that throws is the page's own fault, and doesn't end the upload. */
  private tell<Name extends keyof Callbacks>(
    name: Name,
    ...args: Parameters<Callbacks[Name]>
  ): void {
    try {
      const callback = this.settings[name];
      if (callback) Reflect.apply(callback, this.form, args);
    } catch (error) {
      reportError(error);
    }
  }

  private closeModal(): void {
    this.modal?.close();
    this.modal = undefined;
  }

  private readonly dropResult = (): void => {
    this.result?.remove();
    this.result = undefined;
  };
}

/** As the visitor would: with validation, the page's handlers, and the value of their button. */
function submitForm(form: HTMLFormElement, submit: Submit | undefined): void {
  form.requestSubmit(submit?.submitter?.isConnected ? submit.submitter : null);
}
