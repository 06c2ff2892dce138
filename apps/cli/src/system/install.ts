import { spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline/promises';
import { findCommand } from '@millrace/media/programs';
import type { Tool } from './tools.ts';

type CommandLine = readonly [string, ...string[]];

const isRoot = process.getuid?.() === 0;

/** Null on a system with neither apt nor Homebrew. */
export function installCommands(tools: readonly Tool[]): CommandLine[] | null {
  const names = (manager: keyof Tool['packages']): string[] => [
    ...new Set(tools.flatMap(({ packages }) => packages[manager])),
  ];
  if (findCommand('apt-get')) {
    const apt: CommandLine = isRoot ? ['apt-get'] : ['sudo', 'apt-get'];
    return [
      [...apt, 'update'],
      [...apt, 'install', '-y', '--no-install-recommends', ...names('apt')],
    ];
  }
  return findCommand('brew') ? [['brew', 'install', ...names('brew')]] : null;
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
