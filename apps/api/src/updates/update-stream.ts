import { ExecutionProgress, uploadProgressOf, type History } from '@millrace/assembly';
import type { Response } from 'express';
import type { Update, UpdateFeed } from './update-feed.ts';

/** Proxies close a connection that stays silent. */
const HEARTBEAT_MS = 15_000;
const PROGRESS_PAUSE_MS = 200;
const RECONNECT_MS = 1000;

/** Writes a feed as server-sent events, as fast as the listener takes them. */
export class UpdateStream {
  private readonly execution: ExecutionProgress;
  private readonly heartbeat: NodeJS.Timeout;
  private progressPause: NodeJS.Timeout | undefined;
  private lastUploadProgress = '';

  constructor(
    private readonly response: Response,
    private readonly history: History,
    private readonly feed: UpdateFeed,
  ) {
    this.execution = new ExecutionProgress(history);
    response.writeHead(200, {
      'Content-Type': 'text/event-stream',
      'Cache-Control': 'no-store, no-transform',
      'X-Accel-Buffering': 'no',
    });
    response.on('drain', this.flush).write(`retry: ${RECONNECT_MS}\n\n`);
    this.heartbeat = setInterval(() => response.write(':\n\n'), HEARTBEAT_MS);
  }

  readonly flush = (): void => {
    while (!this.response.writableEnded && !this.response.writableNeedDrain) {
      const update = this.feed.next();
      if (update) {
        this.send(update);
        continue;
      }
      if (!this.progressPause || this.history.ended) this.sendProgress();
      const final = this.feed.final();
      if (final) this.send(final);
      if (final) this.close();
      return;
    }
  };

  close(): void {
    clearInterval(this.heartbeat);
    clearTimeout(this.progressPause);
    this.response.end();
  }

  /** Progress is a state, not an event: a listener gets the latest, and misses nothing by that. */
  private sendProgress(): void {
    const upload = JSON.stringify(uploadProgressOf(this.history));
    const hasUploadNews = upload !== this.lastUploadProgress;
    const hasExecutionNews =
      this.execution.hasNews || this.history.ended?.outcome.kind === 'completed';
    this.lastUploadProgress = upload;
    if (hasUploadNews) this.send({ event: 'assembly_upload_progress', data: upload });
    if (hasExecutionNews) {
      this.send({
        event: 'assembly_execution_progress',
        data: JSON.stringify(this.execution.read()),
      });
    }
    if (!hasUploadNews && !hasExecutionNews) return;
    // A message has a line for each file, so the pause grows with their number.
    const pauseMs = PROGRESS_PAUSE_MS + this.execution.size / 2;
    clearTimeout(this.progressPause);
    this.progressPause = setTimeout(() => {
      this.progressPause = undefined;
      this.flush();
    }, pauseMs);
  }

  private send({ event, data }: Update): void {
    this.response.write(
      `id: ${this.feed.position}\n${event ? `event: ${event}\n` : ''}data: ${data}\n\n`,
    );
  }
}
