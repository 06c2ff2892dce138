export * from './errors.ts';
export * from './file.ts';
export * from './ids.ts';
export * from './robots/definition.ts';
export * from './robots/registry.ts';
