import { AssemblyError, type imageOptimize } from '@millrace/assembly';
import { MediaError, minifySvg, SVG_MIME } from '@millrace/media';
import type { Robot } from '@millrace/worker';
import { recompress } from './recompress.ts';
import { WRITERS, type Run } from './writers.ts';

const optimizeImage: Robot<typeof imageOptimize> = async (run) => {
  const { file } = run;
  try {
    const content = await smallerContent(run);
    if (content) return [{ name: file.name, mime: file.mime ?? undefined, content }];
  } catch (error) {
    if (!(error instanceof MediaError)) throw error;
    const name = JSON.stringify(file.name);
    throw new AssemblyError('INVALID_INPUT_ERROR', `${name} can't be optimized: ${error.message}.`);
  }
  return [{ pass: file }];
};

/** Null where nothing smaller can be made. */
async function smallerContent(run: Run): Promise<Buffer | null> {
  const { file, params } = run;
  if (file.mime === SVG_MIME) {
    const minified = await minifySvg(run, params.preserve_meta_data);
    return minified.length < file.size ? minified : null;
  }
  const writersFor = WRITERS.get(file.mime);
  return writersFor ? recompress(run, writersFor) : null;
}

export default optimizeImage;
