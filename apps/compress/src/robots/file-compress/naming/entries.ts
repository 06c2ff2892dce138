import { AssemblyError, type fileCompress, type ParamsOf } from '@millrace/assembly';
import type { InputFile, RobotRun } from '@millrace/worker';
import type { Entry } from '../entry.ts';
import { LAYOUTS, placeAt, type Place } from './layouts.ts';
import { mapInTurns } from './map-in-turns.ts';
import { withUniquePaths } from './unique-paths.ts';

type Run = RobotRun<ParamsOf<typeof fileCompress>>;

/** With a name of 255 bytes, this leaves room for a target folder within Linux's 4,096. */
const MAX_FOLDERS_BYTES = 3072;
const MAX_DEPTH = 100;

/** The inputs in order, each with a safe path of its own. */
export async function entriesOf(run: Run): Promise<Entry[]> {
  const placed = await mapInTurns(run.inputs, async (file) => {
    run.signal.throwIfAborted();
    const place = await placeOf(file, run);
    checkFolders(place, file);
    return { ...place, file };
  });
  return withUniquePaths(placed);
}

async function placeOf(file: InputFile, { params, evaluate }: Run): Promise<Place> {
  const path = params.path === undefined ? null : await evaluate(['path'], params.path, file);
  if (path === null || path === undefined || path === '') return LAYOUTS[params.file_layout](file);
  if (typeof path === 'string' || typeof path === 'number') return placeAt(String(path), file);
  throw new AssemblyError(
    'ROBOT_VALIDATION_BASE_ERROR',
    `"path" must give text, but for "${file.name}" it gave a value of type ${typeof path}`,
  );
}

function checkFolders({ folders }: Place, file: InputFile): void {
  if (folders.length <= MAX_DEPTH && Buffer.byteLength(folders.join('/')) <= MAX_FOLDERS_BYTES) {
    return;
  }
  throw new AssemblyError(
    'INVALID_INPUT_ERROR',
    `The path of "${file.name}" in the archive is too long: ` +
      `it may have ${MAX_DEPTH} folders, of ${MAX_FOLDERS_BYTES} bytes in all`,
  );
}
