export * from './disk-storage.ts';
export type * from './storage.ts';
export * from './stored-file.ts';
