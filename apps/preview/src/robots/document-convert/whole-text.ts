import { MediaError } from '@millrace/media';
import type { InputFile } from '@millrace/worker';
import { readText } from '../../document/text/encoding.ts';

/** Markdown and subtitles are converted in memory and on the event loop. A long novel is half of this. */
const MAX_BYTES = 4 * 1024 * 1024;

export async function readWholeText(file: InputFile): Promise<string> {
  if (file.size > MAX_BYTES) {
    throw new MediaError(`it has ${file.size} bytes, and the limit for its type is ${MAX_BYTES}`);
  }
  let text = '';
  for await (const piece of readText(file)) text += piece;
  return text;
}
