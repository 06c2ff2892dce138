export * from './logger.ts';
export * from './metrics.ts';
export * from './scrape.ts';
export * from './tracer.ts';
