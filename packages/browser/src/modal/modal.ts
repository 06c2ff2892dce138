import type { Failure } from '../assembly/failure.ts';
import type { UploadProgress } from '../assembly/run-assembly.ts';
import css from './modal.css?raw';
import { Speedometer } from './speedometer.ts';
import { formatBytes, formatTimeLeft } from './wording.ts';

type Phase = keyof typeof TITLES;

const TITLES = {
  starting: 'Starting the upload',
  uploading: 'Uploading',
  reconnecting: 'Reconnecting',
  processing: 'Processing',
  failed: 'The upload failed',
};

/**
 * The overlay. A shadow root keeps the page's styles out, and `<dialog>` keeps the focus in. All
 * that it shows is set as text, and it has no markup or inline style for a page's CSP to block.
 */
export class Modal {
  private readonly host = document.createElement('millrace-upload');
  private readonly title = part('h2', 'title', { 'aria-live': 'polite', tabindex: '-1' });
  private readonly percent = part('span', 'percent', { 'aria-hidden': 'true' });
  private readonly subject = part('p', 'subject');
  private readonly bar = part('div', 'bar');
  private readonly track = part('div', 'track', {
    role: 'progressbar',
    'aria-labelledby': 'title',
  });
  private readonly amount = part('span', 'amount');
  private readonly speed = part('span', 'speed');
  private readonly error = part('div', 'error', { role: 'alert' });
  private readonly button = part('button', 'button', { type: 'button' }, 'Cancel');
  private readonly dialog = part('dialog', 'dialog', { 'aria-labelledby': 'title', lang: 'en' });
  private readonly speedometer = new Speedometer();
  private processed = 0;

  /** `onDismiss` is for the button and the Escape key. */
  constructor(private readonly onDismiss: () => void) {
    const header = part('div', 'header');
    const figures = part('p', 'figures');
    header.append(this.title, this.percent);
    figures.append(this.amount, this.speed);
    this.track.append(this.bar);
    this.dialog.append(header, this.subject, this.track, figures, this.error, this.button);
    this.button.addEventListener('click', onDismiss);
    this.dialog.addEventListener('close', onDismiss);
    this.enter('starting');

    const sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    const root = this.host.attachShadow({ mode: 'open' });
    root.adoptedStyleSheets = [sheet];
    root.append(this.dialog);
    document.body.append(this.host);
    this.dialog.showModal();
    // Not the button: the Enter key that sent the form may still be down.
    this.title.focus();
  }

  showUploading({ bytesSent, bytesExpected, index }: UploadProgress, names: string[]): void {
    this.enter('uploading');
    const name = names[index] ?? '';
    const speed = this.speedometer.measure(bytesSent, performance.now());
    this.subject.textContent = names.length > 1 ? `${index + 1} of ${names.length}: ${name}` : name;
    this.amount.textContent = `${formatBytes(bytesSent)} of ${formatBytes(bytesExpected)}`;
    this.speed.textContent = speed
      ? `${formatBytes(speed)}/s · ${formatTimeLeft((bytesExpected - bytesSent) / speed)}`
      : '';
    this.fill((100 * bytesSent) / bytesExpected);
  }

  showReconnecting(): void {
    this.enter('reconnecting');
    this.speed.textContent = 'Resumes by itself';
  }

  showProcessing(names: string[]): void {
    this.enter('processing');
    this.subject.textContent = names.length > 1 ? `${names.length} files` : (names[0] ?? '');
    this.amount.textContent = names.length > 0 ? 'Upload complete' : '';
    this.speed.textContent = '';
    this.showProcessed(this.processed);
  }

  /** The first files are processed while the others upload, and that has the bar until it ends. */
  showProcessed(percent: number): void {
    this.processed = percent;
    if (this.dialog.dataset.phase === 'processing') this.fill(percent || undefined);
  }

  showFailure({ error, message, reason }: Failure): void {
    this.enter('failed');
    this.error.append(part('p', 'message', {}, message));
    if (reason) this.error.append(part('p', 'reason', {}, reason));
    this.error.append(part('code', 'code', {}, error));
    this.button.textContent = 'Close';
    this.button.focus();
  }

  close(): void {
    this.dialog.removeEventListener('close', this.onDismiss);
    // Closing, unlike removing, gives the focus back to where it was.
    this.dialog.close();
    this.host.remove();
  }

  private enter(phase: Phase): void {
    // A screen reader would announce even the same text again.
    if (this.dialog.dataset.phase === phase) return;
    this.dialog.dataset.phase = phase;
    this.title.textContent = TITLES[phase];
  }

  /** With no value, the bar only shows that work goes on. */
  private fill(percent: number | undefined): void {
    const whole = percent === undefined ? null : String(Math.floor(percent));
    if (whole) this.track.setAttribute('aria-valuenow', whole);
    else this.track.removeAttribute('aria-valuenow');
    this.percent.textContent = whole && `${whole}%`;
    this.bar.style.width = whole ? `${percent ?? 0}%` : '';
  }
}

/** An element that the page can style as `::part(name)`. */
function part<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  name: string,
  attributes: Record<string, string> = {},
  text = '',
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [key, value] of Object.entries({ id: name, part: name, ...attributes })) {
    element.setAttribute(key, value);
  }
  element.textContent = text;
  return element;
}
