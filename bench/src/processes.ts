import { readdirSync, readFileSync } from 'node:fs';
import { exec } from './corpus.ts';

export interface Usage {
  /** `api and planner`, `robots` or `nats-server`. */
  name: string;
  residentMb: number;
  peakMb: number;
  openFiles: number;
  /** User and system time so far, of all its threads. */
  cpuMs: number;
}

/** Linux counts processor time in hundredths of a second. */
const TICK_MS = 10;

/** Of `millrace serve` and its children, from Linux's /proc. */
export function usageOf(pid: number): Usage[] {
  const read = (name: string): string => readFileSync(`/proc/${pid}/${name}`, 'utf8');
  const [status, command] = [read('status'), read('cmdline')];
  const megabytes = (key: string): number =>
    (Number(RegExp(`${key}:\\s+(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
  const [userTicks, systemTicks] = read('stat').replace(/.*\) /, '').split(' ').slice(11, 13);
  const own = {
    name: /nats-server|robots/.exec(command)?.[0] ?? 'api and planner',
    residentMb: megabytes('VmRSS'),
    peakMb: megabytes('VmHWM'),
    openFiles: readdirSync(`/proc/${pid}/fd`).length,
    cpuMs: (Number(userTicks) + Number(systemTicks)) * TICK_MS,
  };
  const children = read(`task/${pid}/children`).split(' ').filter(Boolean).map(Number);
  // The server's shell wrapper is no part of the work.
  return [...(command.startsWith('sh') ? [] : [own]), ...children.flatMap(usageOf)];
}

/** Of a folder whose files may vanish meanwhile, which `du` would complain of. */
export async function diskBytesOf(folder: string): Promise<number> {
  const { stdout } = await exec('sh', ['-c', 'du -sk "$0" 2>/dev/null; true', folder]);
  return parseInt(stdout) * 1024;
}
