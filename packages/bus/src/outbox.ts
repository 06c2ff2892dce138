/**
 * The client writes to its socket after each promise job, and a write costs more than the rest of a
 * small message's handling. What is sent through here leaves in one write for each turn of the loop.
 */
export class Outbox {
  private readonly sends: (() => void)[] = [];

  /** `send` must not throw. */
  add(send: () => void): void {
    if (this.sends.push(send) === 1) setImmediate(this.flush);
  }

  readonly flush = (): void => {
    for (const send of this.sends.splice(0)) send();
  };
}
