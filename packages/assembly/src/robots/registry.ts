// One line for each robot.
export { fileCompress } from './file-compress.ts';
export { fileFilter } from './file-filter.ts';
export { fileHash } from './file-hash.ts';
export { filePreview } from './file-preview.ts';
export { fileVerify } from './file-verify.ts';
export { scriptRun } from './script-run.ts';
export { uploadHandle } from './upload-handle.ts';
