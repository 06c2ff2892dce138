import { createHash } from 'node:crypto';

/** The same name gives the same draws. */
export class Random {
  draws = 0;

  constructor(...name) {
    this.name = name.join(' ');
  }

  bytes(outputLength) {
    return createHash('shake256', { outputLength }).update(`${this.name} ${this.draws++}`).digest();
  }

  /** Both ends count. */
  between(least, most) {
    return least + (this.bytes(4).readUInt32BE() % (most - least + 1));
  }

  pick(items) {
    return items[this.between(0, items.length - 1)];
  }

  shuffled(items) {
    const ranked = items.map((item) => [this.between(0, 2 ** 30), item]);
    return ranked.sort(([a], [b]) => a - b).map(([, item]) => item);
  }
}
