import { Monitor, Moon, Sun } from 'lucide-react';
import type { ReactNode } from 'react';
import { keptStore, useStore } from '../store.ts';
import { IconButton } from '../ui/button.tsx';

const THEMES = {
  system: { icon: Monitor, next: 'light' },
  light: { icon: Sun, next: 'dark' },
  dark: { icon: Moon, next: 'system' },
} as const;

const themeStore = keptStore<keyof typeof THEMES>('theme', 'system');

function applyTheme(): void {
  document.documentElement.dataset.theme = themeStore.get();
}
themeStore.subscribe(applyTheme);
applyTheme();

export function ThemeButton(): ReactNode {
  const theme = useStore(themeStore);
  const { icon, next } = THEMES[theme];
  const label = `Theme: ${theme}. Switch to ${next}`;
  return <IconButton icon={icon} label={label} onClick={() => themeStore.set(next)} />;
}
