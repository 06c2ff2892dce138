import type { Msg } from '@nats-io/transport-node';

const GATHER_MS = 25;

/**
 * Sends acks and naks in batches. Nobody waits for them, and one write to the socket costs more
 * than the rest of a small message's handling. Of two verdicts on one message, the later stands.
 */
export class Verdicts {
  private readonly waiting = new Map<Msg, string>();
  private timer: NodeJS.Timeout | undefined;

  send(message: Msg, verdict: string): void {
    this.waiting.set(message, verdict);
    this.timer ??= setTimeout(() => {
      this.flush();
    }, GATHER_MS);
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    try {
      for (const [message, verdict] of this.waiting) message.respond(verdict);
    } catch {
      // The connection is closed. The server delivers a message again when its ack is overdue.
    }
    this.waiting.clear();
  }
}
