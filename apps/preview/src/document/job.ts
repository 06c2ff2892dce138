import type { RobotRun } from '@millrace/worker';

/** What the work on a document needs of a robot's run. */
export type DocumentJob = Pick<
  RobotRun<unknown>,
  'file' | 'limits' | 'signal' | 'scratch' | 'egress' | 'warn'
>;

const warned = new WeakSet<DocumentJob>();

/** Once for a job, however many pages it draws. */
export function warnOfMissingFont(job: DocumentJob): void {
  if (warned.has(job)) return;
  warned.add(job);
  const { file, warn } = job;
  warn(
    `${JSON.stringify(file.name)} has text for which no font is installed. Install CJK fonts and poppler-data with \`millrace doctor --install\`.`,
  );
}
