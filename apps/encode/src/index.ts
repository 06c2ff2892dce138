import { robotService } from '@millrace/worker';

export const start = robotService('encode', new URL('robots/', import.meta.url));
