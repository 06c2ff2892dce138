import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import type { BackupOptions } from './commands/backup.ts';
import type { DoctorOptions } from './commands/doctor.ts';
import type { KeysAction } from './commands/keys.ts';
import type { RunOptions } from './commands/run.ts';
import type { ServeOptions } from './commands/serve.ts';
import { EXIT, UsageError, type ExitStatus } from './exit.ts';
import { forkRobotsAhead } from './stack/robots-fork.ts';
import { SERVICES } from './stack/services.ts';

const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
const { version } = JSON.parse(manifest) as { version: string };
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
let status: ExitStatus = EXIT.success;

// Each command is imported when it is called, so that none pays for the others' libraries.
const program = new Command('millrace')
  .description('A file-processing service that you run yourself.')
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

program
  .command('serve')
  .description('run all services, or the named ones')
  .argument('[service...]', Object.keys(SERVICES).join(', '))
  .option('--dev', 'for a developer machine: allow outbound connections to loopback')
  .action(async (services: string[], options: ServeOptions) => {
    if (services.length === 0) forkRobotsAhead();
    status = await (await import('./commands/serve.ts')).serve(services, options);
  });

program
  .command('run')
  .description('run one assembly and save its results')
  .argument('<instructions>', 'a JSON file with "steps"')
  .argument('[file...]', 'files to upload; field=path chooses the form field')
  .requiredOption('--out <dir>', 'results go to <dir>/<step>/')
  .option('--field <name=value>', 'a value for ${fields.name}; may be repeated', collect)
  .option('--endpoint <url>', 'run on this server, not on a private stack')
  .option('--json', 'print the final status on stdout, and nothing else')
  .action(async (instructions: string, files: string[], options: RunOptions) => {
    status = await (await import('./commands/run.ts')).run(instructions, files, options);
  });

program
  .command('lint')
  .description('check instructions, without a server')
  .argument('<instructions>', 'a JSON file with "steps"')
  .action(async (instructions: string) => {
    status = await (await import('./commands/lint.ts')).lint(instructions);
  });

program
  .command('doctor')
  .description('show which system tools are present')
  .option('--install', 'install the missing ones with apt or Homebrew')
  .addOption(new Option('--tests', "also the tools of the project's tests").hideHelp())
  .addOption(new Option('--bench', "also the tools of the project's benchmarks").hideHelp())
  .addOption(new Option('--quiet', 'say nothing if nothing is missing').hideHelp())
  .action(async (options: DoctorOptions) => {
    status = await (await import('./commands/doctor.ts')).doctor(options);
  });

for (const [name, description] of [
  ['backup', 'save workspaces, keys, templates and credentials to an encrypted file'],
  ['restore', 'put a backup into an empty server'],
] as const) {
  program
    .command(name)
    .description(description)
    .argument('<file>', 'the backup')
    .option('--passphrase-file <path>', 'in place of MILLRACE_BACKUP_PASSPHRASE')
    .action(async (file: string, options: BackupOptions) => {
      status = await (await import('./commands/backup.ts'))[name](file, options);
    });
}

const keys = program.command('keys').description('create, list and revoke keys and workspaces');

function keysCommand(usage: `${KeysAction}${string}`, description: string): Command {
  const command = keys.command(usage).description(description);
  return command
    .option('--endpoint <url>', 'a server other than that of the data folder')
    .option('--json', 'print JSON')
    .action(async () => {
      const action = command.name() as KeysAction;
      status = await (
        await import('./commands/keys.ts')
      ).keys(action, command.args, command.opts());
    });
}

keysCommand('list', 'list keys').option('--workspace <name>', 'only those of this workspace');
keysCommand('create', 'create a key, and its workspace if that is new')
  .option('--workspace <name>', "by default the server's own")
  .option('--description <text>', 'what the key is for')
  .option(
    '--signature-algo <name>',
    'signs its notifications: sha1 (the default), sha256 or sha384',
  );
keysCommand('revoke <key>', 'revoke a key');
keysCommand('workspaces', 'list workspaces');
keysCommand('signatures <workspace> <mode>', 'make signatures "required" or "optional"');
keysCommand(
  'remove-workspace <name>',
  'remove a workspace with its keys, templates and credentials',
);

function statusAfter(error: unknown): ExitStatus {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.wrongCall;
  if (!(error instanceof Error)) throw error;
  console.error(`millrace: ${error.message}`);
  const isWrongCall = error instanceof UsageError || error.name === 'SettingsError';
  return isWrongCall ? EXIT.wrongCall : EXIT.failure;
}

try {
  await program.parseAsync();
} catch (error) {
  status = statusAfter(error);
}
// Robots that ran in this process may have left a browser or a thread waiting for more work.
// Exiting would cut off output that a pipe has not taken yet.
for (const stream of [process.stdout, process.stderr]) {
  await new Promise((resolve) => stream.write('', resolve));
}
process.exit(status);
