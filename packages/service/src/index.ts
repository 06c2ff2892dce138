export * from './monitor.ts';
export * from './chore.ts';
export * from './process.ts';
export * from './queue-service.ts';
export * from './runtime.ts';
export * from './service.ts';
