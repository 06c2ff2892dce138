import { Settings } from '@millrace/settings';
import { EXIT, type ExitStatus } from '../exit.ts';
import { describeProblem, readInstructionsFile } from '../instructions-file.ts';
import { count } from '../wording.ts';

export async function lint(path: string): Promise<ExitStatus> {
  const { problems } = await readInstructionsFile(path, new Settings(process.env).limits);
  for (const problem of problems) console.log(describeProblem(path, problem));
  const errors = problems.filter(({ code }) => code !== null).length;
  console.log(`${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}`);
  return errors > 0 ? EXIT.failure : EXIT.success;
}
