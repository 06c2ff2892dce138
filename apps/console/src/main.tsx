import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { queryClient } from './api/query-client.ts';
import { followLoginLink } from './api/session.ts';
import { App } from './app.tsx';
import './styles/index.css';

await followLoginLink();
// A link that is opened in a tab of the console changes only the fragment, and loads nothing.
addEventListener('hashchange', () => void followLoginLink());

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <App />
    </QueryClientProvider>
  </StrictMode>,
);
