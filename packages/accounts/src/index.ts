export * from './accounts.ts';
export * from './configured-key.ts';
