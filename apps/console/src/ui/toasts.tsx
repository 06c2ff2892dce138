import { CircleAlert, CircleCheck } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { Store, useStore } from '../store.ts';

interface Toast {
  text: string;
  tone: 'good' | 'bad';
}

const SHOWN_MS = { good: 3000, bad: 8000 };
const toastStore = new Store<Toast | null>(null);

export function toast(text: string, tone: Toast['tone'] = 'good'): void {
  toastStore.set({ text, tone });
}

export function toastError({ message }: Error): void {
  toast(message, 'bad');
}

export function Toasts(): ReactNode {
  const current = useStore(toastStore);
  const ref = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = ref.current;
    if (!current || !element) return undefined;
    // Only a popover can show above a dialog.
    element.showPopover();
    const timer = setTimeout(() => toastStore.set(null), SHOWN_MS[current.tone]);
    return () => {
      clearTimeout(timer);
      element.hidePopover();
    };
  }, [current]);
  return (
    <div aria-live="polite">
      <div ref={ref} popover="manual" className={`toast tone-${current?.tone ?? 'good'}`}>
        {current?.tone === 'bad' ? <CircleAlert /> : <CircleCheck />}
        {current?.text}
      </div>
    </div>
  );
}
