import { robotService } from '@millrace/worker';

export const start = robotService('compress', new URL('robots/', import.meta.url));
