import { count, formatBytes, printable } from '../wording.ts';
import type { Reply } from './api-client.ts';
import type { SavedFile } from './save-results.ts';

const BAR_WIDTH = 24;
const REDRAW_MS = 50;

/** One line on stderr that redraws itself. It shows only on a terminal. */
export class ProgressLine {
  private drawnAt = 0;

  uploading(sent: number, total: number): void {
    this.show(`Uploading ${barOf(sent / total)} ${formatBytes(sent)} of ${formatBytes(total)}`);
  }

  executing(reply: Reply): void {
    const { uploads = [], num_input_files: total = 0, results = {} } = reply;
    const { execution_progress: percent = 0 } = reply;
    const steps = Object.entries(results).map(([step, files]) => `${step} ${files.length}`);
    const read = `read ${uploads.length} of ${count(total, 'file')}`;
    this.show([`Running ${barOf(percent / 100)} ${percent}%`, read, ...steps].join(' · '));
  }

  show(text: string): void {
    if (Date.now() - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = Date.now();
    this.draw(printable(text).slice(0, (process.stderr.columns || 80) - 1));
  }

  clear(): void {
    this.draw('');
  }

  private draw(text: string): void {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  }
}

function barOf(share: number): string {
  const filled = Math.round(share * BAR_WIDTH);
  return '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled);
}

/** What a person wants to know besides the results. `known` warnings have been shown already. */
export function describeOutcome(reply: Reply, known: readonly string[]): string[] {
  const { decisions = [], warnings = [], ignored_errors: ignored = [] } = reply;
  const lines = [
    ...decisions
      .filter(({ passed }) => !passed)
      .map(({ step, file_name: name, explanation }) => `${step}: ${name}: ${explanation}`),
    ...warnings
      .filter(({ msg }) => !known.includes(msg))
      .map(({ msg, detail }) => `warning: ${msg}${detail ? `\n  ${detail}` : ''}`),
    ...ignored.map(({ step, message }) => `ignored error in step "${step}": ${message}`),
    ...(reply.notify_error ? [`warning: the notification failed. ${reply.notify_error}`] : []),
  ];
  if (reply.error) {
    const place = reply.step ? ` in step "${reply.step}"` : '';
    lines.push(`${reply.error}${place}: ${reply.message}`, ...(reply.reason ? [reply.reason] : []));
  } else if (reply.ok !== 'ASSEMBLY_COMPLETED') {
    lines.push(reply.message);
  }
  return lines.map(printable);
}

export function describeSaved(files: readonly SavedFile[]): string[] {
  const lines = files.map(
    ({ path, size }) => `${formatBytes(size).padStart(9)}  ${printable(path)}`,
  );
  return [...lines, `Saved ${count(files.length, 'result')}.`];
}
