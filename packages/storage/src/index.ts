export * from './disk-storage.ts';
export { md5Of } from './md5.ts';
export type * from './storage.ts';
export * from './stored-file.ts';
export { StorageError } from './s3/connection.ts';
export * from './s3/fault.ts';
export * from './s3/multipart.ts';
export * from './s3/s3-storage.ts';
export * from './s3/sdk.ts';
