// One line for each robot.
export { uploadHandle } from './upload-handle.ts';
