import { robotService } from '@millrace/worker';

export const start = robotService('transfer', new URL('robots/', import.meta.url));
