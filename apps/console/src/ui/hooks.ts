import { useEffect, useLayoutEffect, useRef, useState, type RefObject } from 'react';

const TYPING_PAUSE_MS = 250;

/** The value as it was when it last stood still. */
export function useSettled<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** The width of the element that gets the ref. It is 0 only before the first paint. */
export function useWidth(): [RefObject<HTMLDivElement | null>, number] {
  const ref = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return undefined;
    const measure = (): void => setWidth(element.clientWidth);
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  return [ref, width];
}

/** Asks before the tab is closed or a link is followed, for as long as there is something to lose. */
export function useLeaveWarning(isOn: boolean): void {
  useEffect(() => {
    if (!isOn) return undefined;
    const listeners = new AbortController();
    const options = { capture: true, signal: listeners.signal };
    const onClick = (event: MouseEvent): void => {
      const link = (event.target as Element).closest('a[href]:not([target])');
      if (!link || confirm('Leave this page, and lose your changes?')) return;
      event.preventDefault();
      event.stopPropagation();
    };
    addEventListener('beforeunload', (event) => event.preventDefault(), options);
    addEventListener('click', onClick, options);
    return () => listeners.abort();
  }, [isOn]);
}
