/** Workspaces import each other's built `dist`, so build before a run; `npm test` does. */
export default {
  roots: ['<rootDir>/apps', '<rootDir>/packages', '<rootDir>/e2e'],
  globalSetup: '<rootDir>/scripts/jest/test-folder.js',
  testRunner: '<rootDir>/scripts/jest/runner.js',
  testMatch: ['**/*.test.ts'],
  transform: {},
  // The end-to-end tests mostly wait, so jest's default of leaving a core free would waste it.
  maxWorkers: '100%',
  testTimeout: 120_000,
};
