import {
  BookOpen,
  FileBraces,
  FlaskConical,
  Gauge,
  KeyRound,
  LockKeyhole,
  LogOut,
  Workflow,
} from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { API_URL } from '../api/address.ts';
import { logOut, type Session } from '../api/session.ts';
import { IconButton } from '../ui/button.tsx';
import { Toasts } from '../ui/toasts.tsx';
import { Brand } from './brand.tsx';
import { CrashGuard } from './crash-guard.tsx';
import { ThemeButton } from './theme.tsx';

const SECTIONS = [
  { path: '', title: 'Playground', icon: FlaskConical },
  { path: 'assemblies', title: 'Assemblies', icon: Workflow },
  { path: 'templates', title: 'Templates', icon: FileBraces },
  { path: 'credentials', title: 'Credentials', icon: LockKeyhole },
  { path: 'keys', title: 'Keys', icon: KeyRound },
  { path: 'queues', title: 'Queues', icon: Gauge },
];

export function Shell({ session, children }: { session: Session; children: ReactNode }): ReactNode {
  const [location] = useLocation();
  const main = useRef<HTMLElement>(null);
  const shown = useRef(location);
  useEffect(() => {
    if (shown.current === location) return;
    shown.current = location;
    // As a page load would, for those who use a keyboard or a screen reader.
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [location]);

  const section = location.split('/')[1];
  return (
    <div className="shell">
      <button type="button" className="button skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header className="sidebar">
        <Brand />
        <nav aria-label="Sections">
          {SECTIONS.map(({ path, title, icon: Icon }) => (
            <Link key={path} href={`/${path}`} aria-current={path === section ? 'page' : undefined}>
              <Icon />
              {title}
            </Link>
          ))}
        </nav>
        <a className="reference" href={`${API_URL}/docs`} target="_blank" rel="noreferrer">
          <BookOpen />
          API reference
        </a>
        <div className="account">
          <div>
            <small>Workspace</small>
            <strong>{session.workspace}</strong>
          </div>
          <ThemeButton />
          <IconButton icon={LogOut} label="Log out" onClick={() => logOut()} />
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <CrashGuard key={location}>{children}</CrashGuard>
      </main>
      <Toasts />
    </div>
  );
}
