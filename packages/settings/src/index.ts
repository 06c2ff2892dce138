export * from './error.ts';
export * from './settings.ts';
export { variablesSchema } from './variables.ts';
