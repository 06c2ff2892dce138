export * from './job-run.ts';
export type * from './robot.ts';
