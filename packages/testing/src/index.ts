export * from './run-robot.ts';
export * from './temp-dir.ts';
