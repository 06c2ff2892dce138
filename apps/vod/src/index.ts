import { robotService } from '@millrace/worker';

export const start = robotService('vod', new URL('robots/', import.meta.url));
