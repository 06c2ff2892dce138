import { subjects } from './layout.ts';
import type { Link } from './link.ts';

/** Nudges between running processes. Nothing is stored, so one that matters is sent repeatedly. */
export class Signals {
  constructor(private readonly link: Link) {}

  send(name: string): void {
    this.link.nats.publish(subjects.signal(name));
  }

  /** Returns the function that ends the listening. */
  listen(name: string, onSignal: () => void): () => void {
    const subscription = this.link.nats.subscribe(subjects.signal(name), { callback: onSignal });
    return () => {
      subscription.unsubscribe();
    };
  }
}
