import { spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline/promises';
import { findCommand } from '@millrace/media/programs';
import type { Tool } from './tools.ts';

type CommandLine = readonly [string, ...string[]];

const APT_INSTALL = ['apt-get', 'install', '-y', '--no-install-recommends'] as const;
const isRoot = process.getuid?.() === 0;

/** Null on a system with neither apt nor Homebrew. */
export function installCommands(tools: readonly Tool[]): CommandLine[] | null {
  const names = (manager: keyof Tool['packages']): string[] => [
    ...new Set(tools.flatMap(({ packages }) => packages[manager])),
  ];
  if (findCommand('apt-get')) {
    const commands: CommandLine[] = [
      ['apt-get', 'update'],
      ...withoutStarting(newServices(tools), [...APT_INSTALL, ...names('apt')]),
    ];
    return isRoot ? commands : commands.map((command) => ['sudo', ...command]);
  }
  return findCommand('brew') ? [['brew', 'install', ...names('brew')]] : null;
}

/** Debian starts a service as it installs it, and at each boot, on a port open to the network. */
function withoutStarting(services: readonly string[], install: CommandLine): CommandLine[] {
  if (services.length === 0) return [install];
  const systemctl = (action: string): CommandLine => ['systemctl', '--quiet', action, ...services];
  return [systemctl('mask'), install, systemctl('unmask'), systemctl('disable')];
}

/** A service that systemd knows already is the user's own, and is left as it is. */
function newServices(tools: readonly Tool[]): string[] {
  if (!findCommand('systemctl')) return [];
  return tools
    .flatMap(({ service }) => service ?? [])
    .filter((service) => {
      const { stdout } = spawnSync('systemctl', ['is-enabled', service], { encoding: 'utf8' });
      // Before version 253, systemd prints nothing of a unit that it lacks.
      return ['', 'not-found'].includes(stdout.trim());
    });
}

export function showCommands(commands: readonly CommandLine[]): string {
  return commands.map((command) => command.join(' ')).join(' && ');
}

/** Root is not asked. Anyone else is, and without a terminal to ask on, nothing is installed. */
export async function install(commands: readonly CommandLine[]): Promise<void> {
  if (commands.length === 0) return;
  if (!isRoot && !(await confirm(`Run \`${showCommands(commands)}\`? [y/N] `))) return;
  console.log(`Running: ${showCommands(commands)}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  // One broken source fails `update` although our packages can be had, so every command runs.
  for (const [command, ...args] of commands) spawnSync(command, args, { stdio: 'inherit', env });
}

async function confirm(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question(question).finally(() => {
    terminal.close();
  });
  return /^y(es)?$/i.test(answer.trim());
}
