// One line for each robot, or family of robots.
export { audioWaveform } from './audio-waveform.ts';
export { documentConvert } from './document-convert.ts';
export { documentThumbs } from './document-thumbs.ts';
export { fileCompress } from './file-compress.ts';
export { fileDecompress } from './file-decompress.ts';
export { fileFilter } from './file-filter.ts';
export { fileHash } from './file-hash.ts';
export { filePreview } from './file-preview.ts';
export { fileVerify } from './file-verify.ts';
export { httpImport } from './http-import.ts';
export { imageOptimize } from './image-optimize.ts';
export { imageResize } from './image-resize.ts';
export * from './s3-robots.ts';
export { scriptRun } from './script-run.ts';
export { sftpStore } from './sftp-store.ts';
export { uploadHandle } from './upload-handle.ts';
export { videoThumbs } from './video-thumbs.ts';
export { videoOndemand } from './video-ondemand.ts';
