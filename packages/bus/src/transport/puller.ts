import { createInbox, nanos, type Msg, type Subscription } from '@nats-io/transport-node';
import type { ConsumerName } from '../layout.ts';
import type { Link } from '../link.ts';

const PULL_EXPIRY_MS = 10_000;
/** How long after a pull's expiry we stop waiting for the server to say so. */
const SILENCE_MS = 5000;
const REFUSAL_PAUSE_MS = 1000;
const EXPIRED = 408;

/**
 * Keeps up to a given number of messages on request from a pull consumer. The client's own `consume`
 * refills a buffer as messages arrive, and so would take jobs that this process has no slot for.
 */
export class Puller {
  private inbox: Subscription | undefined;
  private readonly elections: Subscription | undefined;
  private wanted = 0;
  private requested = 0;
  private isAboutToAsk = false;
  private renewal: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    private readonly name: ConsumerName,
    private readonly onMessage: (message: Msg) => void,
  ) {
    link.on('reconnect', this.renew);
    // Requests are known to the consumer's leader alone, and die with it.
    const elected = `$JS.EVENT.ADVISORY.CONSUMER.LEADER_ELECTED.${name.stream}.${name.consumer}`;
    if (link.isClustered) this.elections = link.nats.subscribe(elected, { callback: this.renew });
  }

  want(count: number): void {
    this.wanted = count;
    if (this.requested > count) this.withdraw();
    // Topping up after every message would double the traffic.
    if (this.requested >= count / 2 || this.isAboutToAsk) return;
    this.isAboutToAsk = true;
    this.link.outbox.add(this.ask);
  }

  stop(): void {
    this.link.off('reconnect', this.renew);
    this.elections?.unsubscribe();
    this.wanted = 0;
    this.withdraw();
  }

  /** For all the slots that have come free by now. */
  private readonly ask = (): void => {
    this.isAboutToAsk = false;
    const { link, name, wanted, requested } = this;
    if (requested >= wanted || link.nats.isClosed()) return;
    this.inbox ??= this.subscribe();
    const subject = `$JS.API.CONSUMER.MSG.NEXT.${name.stream}.${name.consumer}`;
    const request = { batch: wanted - requested, expires: nanos(PULL_EXPIRY_MS) };
    link.nats.publish(subject, JSON.stringify(request), { reply: this.inbox.getSubject() });
    this.requested = wanted;
    this.renewIn(PULL_EXPIRY_MS + SILENCE_MS);
  };

  /** Starts over, for when the server may have lost our requests. */
  private readonly renew = (): void => {
    this.withdraw();
    this.want(this.wanted);
  };

  /** The server drops the requests of an inbox that nobody listens to. Draining loses no message. */
  private withdraw(): void {
    clearTimeout(this.renewal);
    this.inbox?.drain().catch(() => undefined);
    this.inbox = undefined;
    this.requested = 0;
  }

  private renewIn(delayMs: number): void {
    clearTimeout(this.renewal);
    this.renewal = setTimeout(this.renew, delayMs);
  }

  private subscribe(): Subscription {
    const inbox: Subscription = this.link.nats.subscribe(createInbox(), {
      callback: (error, message) => {
        const isCurrent = inbox === this.inbox;
        // A status has nothing to reply to.
        if (!error && message.reply) {
          if (isCurrent) this.requested -= 1;
          this.onMessage(message);
        } else if (isCurrent) {
          this.onUnserved(error ? undefined : message);
        }
      },
    });
    return inbox;
  }

  private onUnserved(status: Msg | undefined): void {
    const unserved = Number(status?.headers?.get('Nats-Pending-Messages'));
    if (status?.headers?.code === EXPIRED && unserved > 0) {
      this.requested -= unserved;
      this.want(this.wanted);
    } else {
      this.renewIn(REFUSAL_PAUSE_MS);
    }
  }
}
