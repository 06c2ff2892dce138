import { createHash } from 'node:crypto';
import type { fileHash, ParamsOf } from '@millrace/assembly';
import type { InputFile, Robot } from '@millrace/worker';

type Params = ParamsOf<typeof fileHash>;

const robot: Robot<typeof fileHash> = async ({ params, file, signal }) => {
  const isFull = params.partial === 'full';
  const portionSize = isFull ? file.size : Math.min(params.partial_size, file.size);
  const isKnown = isFull && params.algorithm === 'md5' && file.md5hash !== null;
  const meta = {
    hash: isKnown ? file.md5hash : await digest(file, params, portionSize, signal),
    // Undefined clears what an earlier, partial hash step left.
    hash_partial: isFull ? undefined : params.partial,
    hash_partial_size: isFull ? undefined : portionSize,
  };
  return [{ pass: file, meta }];
};

export default robot;

async function digest(
  file: InputFile,
  { algorithm, partial }: Params,
  portionSize: number,
  signal: AbortSignal,
): Promise<string> {
  const hash = createHash(algorithm === 'b2' ? 'blake2b512' : algorithm);
  const tail = file.size - portionSize;
  const starts = { full: [0], first: [0], last: [tail], both: [0, tail] }[partial];
  for (const start of portionSize === 0 ? [] : starts) {
    for await (const chunk of file.stream({ start, end: start + portionSize - 1 })) {
      signal.throwIfAborted();
      hash.update(chunk as Buffer);
    }
  }
  return hash.digest('hex');
}
