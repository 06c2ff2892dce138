import type { uploadHandle } from '@millrace/assembly';
import { inspect } from '@millrace/media';
import type { Robot } from '@millrace/worker';

const handleUpload: Robot<typeof uploadHandle> = async ({
  file,
  limits,
  signal,
  metaExtras,
  warn,
}) => {
  const { mime, meta, problem } = await inspect(file, limits, signal, metaExtras);
  if (problem) warn(`The metadata of ${JSON.stringify(file.name)} can't be read: ${problem}.`);
  return [{ pass: file, mime, meta }];
};

export default handleUpload;
