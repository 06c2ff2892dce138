import type { StartService } from '@millrace/service';

type Loader = () => Promise<{ start: StartService }>;

export const SERVICES = {
  api: () => import('@millrace/api'),
  planner: () => import('@millrace/planner'),
  notifier: () => import('@millrace/notifier'),
  transfer: () => import('@millrace/transfer'),
  filter: () => import('@millrace/filter'),
  compress: () => import('@millrace/compress'),
  preview: () => import('@millrace/preview'),
  vod: () => import('@millrace/vod'),
  encode: () => import('@millrace/encode'),
} satisfies Record<string, Loader>;

export type ServiceName = keyof typeof SERVICES;

export function isServiceName(name: string): name is ServiceName {
  return Object.hasOwn(SERVICES, name);
}
