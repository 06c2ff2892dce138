import { EXIT, type ExitStatus } from '../exit.ts';
import { install, installCommands, showCommands } from '../system/install.ts';
import { findCommand, TEST_TOOLS, TOOLS, type Tool } from '../system/tools.ts';
import { versionOf } from '../system/version.ts';

export interface DoctorOptions {
  install?: boolean;
  tests?: boolean;
  quiet?: boolean;
}

export async function doctor(options: DoctorOptions): Promise<ExitStatus> {
  const tools = options.tests ? [...TOOLS, ...TEST_TOOLS] : TOOLS;
  const findMissing = (): Tool[] => tools.filter(({ command }) => !findCommand(command));
  if (findMissing().length === 0 && options.quiet) return EXIT.success;
  if (findMissing().length > 0 && options.install) await install(installCommands(findMissing()) ?? []);

  for (const line of await Promise.all(tools.map(describeTool))) console.log(line);
  const missing = findMissing();
  if (missing.length === 0) return EXIT.success;
  const commands = installCommands(missing);
  console.log(
    commands
      ? `\nTo install what is missing:\n  ${showCommands(commands)}`
      : "\nInstall what is missing with your system's package manager.",
  );
  return EXIT.failure;
}

async function describeTool({ command, enables, version }: Tool): Promise<string> {
  const path = findCommand(command);
  const found = path ? await versionOf(path, version) : 'missing';
  return `${path ? '✓' : '✗'} ${command.padEnd(12)} ${found.padEnd(9)} ${enables}`;
}
