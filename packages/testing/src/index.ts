export * from './eventually.ts';
export * from './run-robot.ts';
export * from './temp-dir.ts';
export * from './server.ts';
export * from './serve-http.ts';
export * from './s3-server.ts';
export * from './sftp-server.ts';
