export * from './job-run.ts';
export * from './robot-service.ts';
export type * from './robot.ts';
export type * from './workbench.ts';
