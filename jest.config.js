import { availableParallelism } from 'node:os';

/** Workspaces import each other's built `dist`, so build before a run; `npm test` does. */
export default {
  roots: ['<rootDir>/apps', '<rootDir>/packages', '<rootDir>/e2e'],
  globalSetup: '<rootDir>/scripts/jest/setup.js',
  globalTeardown: '<rootDir>/scripts/jest/teardown.js',
  testRunner: '<rootDir>/scripts/jest/runner.js',
  testMatch: ['**/*.test.ts'],
  transform: {},
  // Tests also wait, for timeouts and for other processes, and one more worker fills that time.
  maxWorkers: availableParallelism() + 1,
  // A worker that has run a third of the files takes longer to exit than the default half second.
  workerGracefulExitTimeout: 10_000,
  testTimeout: 120_000,
};
