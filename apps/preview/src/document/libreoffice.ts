import { mkdir, readdir, realpath, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import { NOWHERE, openProxy } from '@millrace/egress';
import { convertDeadline, findProgram, MediaError, runTool } from '@millrace/media';
import { confined, type CommandLine } from './confine.ts';
import type { DocumentJob } from './job.ts';
import { rememberBuild, writeProfile } from './office-profile.ts';

export interface OfficeSource {
  extension: string;
  /** Absent: the job's file as it is. */
  content?: Buffer | string | AsyncIterable<Buffer | string>;
  /** An import filter and its options, where the content alone doesn't settle them. */
  filter?: string;
}

export interface OfficeTarget {
  extension: string;
  /** An export filter and its options. Absent: the usual one for the extension. */
  filter?: string;
}

/** Converts a document in a LibreOffice of its own, and resolves to the path of the result. */
export async function convertWithOffice(
  job: DocumentJob,
  source: OfficeSource,
  target: OfficeTarget,
): Promise<string> {
  const command = findProgram('LibreOffice');
  const folder = await job.scratch();
  const profile = join(folder, 'profile');
  const input = join(folder, `document.${source.extension}`);
  const results = join(folder, 'results');
  await Promise.all([writeFile(input, source.content ?? job.file.stream()), mkdir(results)]);
  const args = [
    `-env:UserInstallation=${pathToFileURL(profile).href}`,
    ...['--headless', '--norestore', '--nolockcheck'],
    ...(source.filter ? [`--infilter=${source.filter}`] : []),
    ...['--convert-to', target.filter ? `${target.extension}:${target.filter}` : target.extension],
    ...['--outdir', results, input],
  ];
  const proxy = await openProxy(NOWHERE);
  try {
    await writeProfile(profile, proxy.port);
    await runOffice(job, await keptToFolder({ command, args }, folder), folder);
    await rememberBuild(profile);
  } finally {
    proxy.close();
  }
  // It exits with 0 whether or not it could open the file.
  const name = `document.${target.extension}`;
  if ((await readdir(results)).includes(name)) return join(results, name);
  throw new MediaError("LibreOffice can't open it: it is damaged, or needs a password");
}

/** Whatever its settings say, LibreOffice loads a local picture that is a background or a fill. */
async function keptToFolder(line: CommandLine, folder: string): Promise<CommandLine> {
  const programs = dirname(await realpath(line.command));
  // Anything else is a wrapper, such as a snap's, whose needs we don't know.
  return basename(programs) === 'program' ? confined(line, [folder, dirname(programs)]) : line;
}

async function runOffice(
  { file, limits, signal }: DocumentJob,
  line: CommandLine,
  folder: string,
): Promise<void> {
  await runTool({
    ...line,
    name: 'LibreOffice',
    subject: file.name,
    deadline: convertDeadline(limits),
    signal,
    cwd: folder,
    env: { TMPDIR: folder },
    read: (stdout, stderr) => Promise.all([discard(stdout), discard(stderr)]),
  });
}

function discard(stream: Readable): Promise<void> {
  return finished(stream.resume());
}
