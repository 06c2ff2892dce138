import type { imageOptimize } from '@millrace/assembly';
import { blameFile, minifySvg, SVG_MIME } from '@millrace/media';
import type { Robot } from '@millrace/worker';
import { recompress } from './recompress.ts';
import { WRITERS, type Run } from './writers.ts';

const optimizeImage: Robot<typeof imageOptimize> = async (run) => {
  const { file } = run;
  const content = await smallerContent(run).catch(blameFile(file, "can't be optimized"));
  return [content ? { name: file.name, mime: file.mime ?? undefined, content } : { pass: file }];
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
