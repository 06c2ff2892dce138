export * from './disk-storage.ts';
export { md5Of } from './md5.ts';
export type * from './storage.ts';
export * from './stored-file.ts';
