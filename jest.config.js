/** Workspaces import each other's built `dist`, so build before a run; `npm test` does. */
export default {
  roots: ['<rootDir>/apps', '<rootDir>/packages', '<rootDir>/e2e'],
  testMatch: ['**/*.test.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '@swc/jest' },
  testTimeout: 120_000,
};
