import { MutationCache, QueryClient } from '@tanstack/react-query';
import { ApiError } from './http.ts';
import { sessionStore } from './session.ts';

export const queryClient: QueryClient = new QueryClient({
  // The server may be on this machine, so being offline says nothing about reaching it.
  defaultOptions: {
    queries: {
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && error instanceof ApiError && error.status === 0,
    },
    mutations: { networkMode: 'always' },
  },
  mutationCache: new MutationCache({ onSettled: () => void queryClient.invalidateQueries() }),
});

// The next key may belong to another workspace.
sessionStore.subscribe(() => queryClient.clear());
