export type * from './robot.ts';
