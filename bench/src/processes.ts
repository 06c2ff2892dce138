import { readdirSync, readFileSync } from 'node:fs';

export interface Usage {
  /** `api and planner`, `robots` or `nats-server`. */
  name: string;
  residentMb: number;
  peakMb: number;
  openFiles: number;
}

/** Of `millrace serve` and its children, from Linux's /proc. */
export function usageOf(pid: number): Usage[] {
  const read = (name: string): string => readFileSync(`/proc/${pid}/${name}`, 'utf8');
  const [status, command] = [read('status'), read('cmdline')];
  const megabytes = (key: string): number =>
    (Number(RegExp(`${key}:\\s+(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
  const own = {
    name: /nats-server|robots/.exec(command)?.[0] ?? 'api and planner',
    residentMb: megabytes('VmRSS'),
    peakMb: megabytes('VmHWM'),
    openFiles: readdirSync(`/proc/${pid}/fd`).length,
  };
  const children = read(`task/${pid}/children`).split(' ').filter(Boolean).map(Number);
  // The server's shell wrapper is no part of the work.
  return [...(command.startsWith('sh') ? [] : [own]), ...children.flatMap(usageOf)];
}
