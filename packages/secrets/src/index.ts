export * from './file-links.ts';
export * from './kept-secret.ts';
export * from './vault.ts';
