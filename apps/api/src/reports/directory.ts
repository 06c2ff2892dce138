import { isFinal, type ListItem, type State, type Summary } from '@millrace/assembly';
import { filterOf, windowOf, type Listing, type Page } from '../http/listing.ts';

interface Row {
  id: string;
  state: State;
  createdAt: number;
  /** The item as JSON, which takes a fraction of the memory of an object. */
  item: string;
  /** What keywords are looked for in, in lowercase. */
  text: string;
}

/** One workspace's assemblies, oldest first, each as its latest summary has it. */
export class Directory {
  private readonly rows: Row[] = [];
  private readonly byId = new Map<string, Row>();
  private readonly counts = new Map<State, number>();

  /** Summaries may come twice and out of order. */
  add({ id, state, createdAt, item, text }: Summary): void {
    const known = this.byId.get(id);
    if (known && (isFinal(known.state) || state === 'uploading')) return;
    const searched = [
      id,
      item.template_id,
      item.template_name,
      item.notify_url,
      item.redirect_url,
      item.error,
      item.files,
      text,
    ];
    const row = {
      id,
      state,
      createdAt,
      item: JSON.stringify(item),
      text: searched.join('\n').toLowerCase(),
    };
    this.count(state, 1);
    if (known) {
      this.count(known.state, -1);
      Object.assign(known, row);
      return;
    }
    this.byId.set(id, row);
    this.rows.splice(this.rows.findLastIndex((other) => other.createdAt <= createdAt) + 1, 0, row);
  }

  /** Forgets what was created before `cutoff`, and all but the newest `most`. */
  trim(cutoff: number, most: number): void {
    const firstRecent = this.rows.findIndex(({ createdAt }) => createdAt >= cutoff);
    const surplus = Math.max(
      firstRecent === -1 ? this.rows.length : firstRecent,
      this.rows.length - most,
    );
    for (const { id, state } of this.rows.splice(0, surplus)) {
      this.byId.delete(id);
      this.count(state, -1);
    }
  }

  /** Newest first. Without dates or keywords, it stops at the end of the page. */
  list(listing: Listing, type: State | 'all'): Page<ListItem> {
    const matches = filterOf(listing);
    const { skip, size } = windowOf(listing);
    const total = type === 'all' ? this.rows.length : (this.counts.get(type) ?? 0);
    const enough = matches ? total : Math.min(total, skip + size);
    const items: ListItem[] = [];
    let count = 0;
    for (let index = this.rows.length - 1; index >= 0 && count < enough; index--) {
      const { state, createdAt, text, item } = this.rows[index] as Row;
      if ((type !== 'all' && state !== type) || matches?.(createdAt, text) === false) continue;
      if (++count > skip && items.length < size) items.push(JSON.parse(item) as ListItem);
    }
    return { items, count: matches ? count : total };
  }

  private count(state: State, change: number): void {
    this.counts.set(state, (this.counts.get(state) ?? 0) + change);
  }
}
