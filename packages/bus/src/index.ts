export type { AssemblyLog, LogRecord } from './assembly-log.ts';
export * from './bus.ts';
export { canSyncEveryWrite, isReachable } from './connection.ts';
export * from './log-cursor.ts';
export * from './stop-list.ts';
export * from './table.ts';
export * from './transport/delivery.ts';
export * from './transport/jetstream-server.ts';
export type { Queue } from './transport/queue.ts';
