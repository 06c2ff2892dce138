export * from './logger.ts';
export * from './tracer.ts';
