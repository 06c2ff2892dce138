import { robotService } from '@millrace/worker';

export const start = robotService('filter', new URL('robots/', import.meta.url));
