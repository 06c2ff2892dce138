export { BlockCache } from './block-cache.ts';
export { versionOf } from './origin.ts';
export * from './private-server.ts';
export { shareRanges } from './range-server.ts';
export * from './remote-file.ts';
export * from './remotes.ts';
export * from './stub.ts';
