import { execFile } from 'node:child_process';

export function versionOf(path: string, args: readonly string[]): Promise<string> {
  return new Promise((resolve) => {
    execFile(path, args, { timeout: 10_000 }, (_error, stdout, stderr) => {
      resolve(/\d+\.\d+(\.\d+)?/.exec(stdout + stderr)?.[0] ?? 'unknown');
    });
  });
}
