import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { importDirections } from './scripts/import-directions.js';

const tests = ['**/*.test.ts', '**/test/**', 'e2e/**'];
const browser = ['apps/console/src/**/*.{ts,tsx}', 'packages/browser/src/**/*.ts'];

export default defineConfig(
  { ignores: ['**/dist', '.millrace', 'out'] },
  js.configs.recommended,
  importDirections,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,tsx}'], extends: [tseslint.configs.strict] },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: tests,
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: {
      parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      // Nest declares its option objects as classes, and exports no way to make one.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: browser,
    ignores: tests,
    languageOptions: { parserOptions: { project: './tsconfig.browser.json' } },
    rules: {
      // Node's types are in scope only because those of the API are derived from server code.
      'no-restricted-globals': ['error', 'Buffer', 'process', 'setImmediate'],
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['node:*', '@millrace/*'],
              allowTypeImports: true,
              message: 'This runs in a browser, and may take only types from server code.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['apps/console/src/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended],
    ignores: tests,
    rules: {
      // It is about React's compiler, which the build doesn't use.
      'react-hooks/preserve-manual-memoization': 'off',
      // Event handlers are mostly one call.
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  { files: ['examples/*/public/**'], languageOptions: { globals: globals.browser } },
  { files: tests, languageOptions: { globals: globals.jest } },
);
