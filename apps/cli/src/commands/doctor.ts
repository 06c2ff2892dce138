import { EXIT, type ExitStatus } from '../exit.ts';
import { install, installCommands, showCommands } from '../system/install.ts';
import { BENCH_TOOLS, OPTIONAL_TOOLS, TEST_TOOLS, TOOLS, type Tool } from '../system/tools.ts';
import { versionOf } from '../system/version.ts';

export interface DoctorOptions {
  install?: boolean;
  /** The tests need every tool, so none is optional. */
  tests?: boolean;
  /** For `npm run bench`: the peers that it measures. */
  bench?: boolean;
  /** For `npm start`: it leaves the optional tools alone, which take a gigabyte. */
  quiet?: boolean;
}

export async function doctor(options: DoctorOptions): Promise<ExitStatus> {
  const required = requiredTools(options);
  const optional = options.tests || options.quiet ? [] : OPTIONAL_TOOLS;
  const wanted = [...required, ...optional];
  const lacking = missingOf(wanted);
  if (lacking.length === 0 && options.quiet) return EXIT.success;
  if (lacking.length > 0 && options.install) await install(installCommands(lacking) ?? []);

  const [requiredLines, optionalLines] = await Promise.all([
    describe(required),
    describe(optional),
  ]);
  console.log(optionalLines ? `${requiredLines}\n\nOptional:\n${optionalLines}` : requiredLines);
  const missing = missingOf(wanted);
  if (missing.length === 0) return EXIT.success;
  const commands = installCommands(missing);
  console.log(
    commands
      ? `\nTo install what is missing:\n  ${showCommands(commands)}`
      : "\nInstall what is missing with your system's package manager.",
  );
  return missing.some((tool) => required.includes(tool)) ? EXIT.failure : EXIT.success;
}

function requiredTools({ tests, bench }: DoctorOptions): Tool[] {
  const forTests = tests ? [...OPTIONAL_TOOLS, ...TEST_TOOLS] : [];
  return [...new Set([...TOOLS, ...forTests, ...(bench ? BENCH_TOOLS : [])])];
}

function missingOf(tools: readonly Tool[]): Tool[] {
  return tools.filter((tool) => !tool.find());
}

async function describe(tools: readonly Tool[]): Promise<string> {
  return (await Promise.all(tools.map(describeTool))).join('\n');
}

async function describeTool({ name, enables, find, version }: Tool): Promise<string> {
  const path = find();
  const found = path && version ? await versionOf(path, version) : path ? 'present' : 'missing';
  return `${path ? '✓' : '✗'} ${name.padEnd(12)} ${found.padEnd(11)} ${enables}`;
}
