import { posix } from 'node:path';
import { AssemblyError, messageOf, type fileDecompress, type ParamsOf } from '@millrace/assembly';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { Refusal } from './archive.ts';
import { readerOf } from './formats.ts';
import { Source } from './source.ts';
import { unpack } from './unpack.ts';

type Run = RobotRun<ParamsOf<typeof fileDecompress>>;

const decompress: Robot<typeof fileDecompress> = (run) => {
  const source = new Source(run.file, run.signal);
  return Promise.resolve(explained(filesOf(run, source), source));
};

async function* filesOf(run: Run, source: Source): AsyncGenerator<NewFile> {
  const read = await readerOf(run.file);
  if (!read) return;
  const archive = { source, password: run.params.password, limits: run.limits };
  for await (const { path, content } of unpack(read, archive, run)) {
    const { dir, base } = posix.parse(path);
    const meta = { archive_directory: dir, relative_path: dir };
    yield { name: base, content: explained(content, source), meta };
  }
}

/** With the storage and the job's own end ruled out, what a parser throws is the archive's fault. */
async function* explained<Item>(items: AsyncIterable<Item>, source: Source): AsyncGenerator<Item> {
  try {
    yield* items;
  } catch (error) {
    source.throwIfFaulty();
    const cause = error instanceof Refusal ? error.message : `it is damaged (${messageOf(error)})`;
    const message = `${JSON.stringify(source.file.name)} can't be unpacked: ${cause}.`;
    throw new AssemblyError('INVALID_INPUT_ERROR', message);
  }
}

export default decompress;
