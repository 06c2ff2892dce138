import { robotService } from '@millrace/worker';

export const start = robotService('preview', new URL('robots/', import.meta.url));
