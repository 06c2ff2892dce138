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
  testTimeout: 120_000,
};
