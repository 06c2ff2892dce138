import { useWindowVirtualizer } from '@tanstack/react-virtual';
import { useLayoutEffect, useState, type ReactNode } from 'react';
import { useWidth } from './hooks.ts';

interface VirtualGridProps<Item> {
  label: string;
  items: readonly Item[];
  /** In pixels. Without it there is one column. */
  minWidth?: number;
  /** A guess in pixels. Rows are measured once they show. */
  rowHeight: number;
  children: (item: Item) => ReactNode;
}

/** A list or grid that scrolls with the page, and renders only the rows near the screen. */
export function VirtualGrid<Item>(props: VirtualGridProps<Item>): ReactNode {
  const { label, items, minWidth = Infinity, rowHeight, children } = props;
  const [ref, width] = useWidth();
  const [top, setTop] = useState(0);
  useLayoutEffect(() => {
    // Whatever moves it down the page also makes the page longer.
    const observer = new ResizeObserver(() => {
      setTop((ref.current?.getBoundingClientRect().top ?? 0) + scrollY);
    });
    observer.observe(document.body);
    return () => observer.disconnect();
  }, [ref]);
  const columns = Math.max(1, Math.floor(width / minWidth));
  const rows = useWindowVirtualizer({
    count: width > 0 ? Math.ceil(items.length / columns) : 0,
    estimateSize: () => rowHeight,
    overscan: 2,
    scrollMargin: top,
  });
  return (
    <div
      ref={ref}
      className="virtual"
      role="list"
      aria-label={label}
      style={{ height: rows.getTotalSize() }}
    >
      {rows.getVirtualItems().map(({ index: row, start }) => (
        <div
          key={row}
          ref={rows.measureElement}
          data-index={row}
          style={{ top: start - top, gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))` }}
        >
          {items.slice(row * columns, (row + 1) * columns).map((item, column) => (
            <div
              key={column}
              role="listitem"
              aria-setsize={items.length}
              aria-posinset={row * columns + column + 1}
            >
              {children(item)}
            </div>
          ))}
        </div>
      ))}
    </div>
  );
}
