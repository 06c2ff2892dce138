const PAGE_BYTES = 64 * 1024;
/** The least that the QuickJS module accepts. */
const INITIAL_PAGES = 256;
/** Its static data and C stack, which lie below the heap. */
const RESERVED_PAGES = 96;

interface Memory {
  grow(pages: number): number;
}

// Node has this global, but its types come only with those of the DOM.
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => Memory;
};

/**
 * The real bound on a script's memory. Built for WebAssembly, QuickJS can't learn the size of the
 * blocks that it holds, so its own limit stops one large allocation but not many small ones.
 */
export class CappedMemory extends WebAssembly.Memory {
  /** Whether more than the initial pages were ever asked for. */
  wasOutgrown = false;
  /** Whether the latest such request was refused. */
  isExhausted = false;

  constructor(heapBytes: number) {
    const pages = RESERVED_PAGES + Math.ceil(heapBytes / PAGE_BYTES);
    super({ initial: INITIAL_PAGES, maximum: Math.max(INITIAL_PAGES, pages) });
  }

  override grow(pages: number): number {
    this.wasOutgrown = true;
    this.isExhausted = true;
    const previousPages = super.grow(pages);
    this.isExhausted = false;
    return previousPages;
  }
}
