import type { ConsumerName } from '../layout.ts';
import type { Link } from '../link.ts';

export interface StoredMessage {
  subject: string;
  /** Its place in the stream. */
  seq: number;
  data: Uint8Array;
}

/** Work that any number of processes share. */
export interface Queue<T> {
  link: Link;
  consumer: ConsumerName;
  /** Taken from only while `consumer` has nothing. */
  lastResort?: ConsumerName;
  /** Called as each message arrives, in the order of arrival. */
  read(message: StoredMessage): Promise<T>;
  /** For traces and logs. */
  assemblyOf(payload: T): string;
}
