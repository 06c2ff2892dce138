import type { Content } from '../storage.ts';

/**
 * Cuts content into parts, of which only the last is short. If the content fails, what has arrived
 * comes first. `sizeOf` takes a part's index.
 */
export async function* inParts(
  content: Content,
  sizeOf: (index: number) => number,
): AsyncGenerator<Buffer, void> {
  let chunks: Uint8Array[] = [];
  let [index, room] = [0, sizeOf(0)];
  try {
    for await (let chunk of content instanceof Uint8Array ? [content] : content) {
      while (chunk.length >= room) {
        const part = Buffer.concat([...chunks, chunk.subarray(0, room)]);
        [chunks, chunk, room] = [[], chunk.subarray(room), sizeOf(++index)];
        yield part;
      }
      if (chunk.length > 0) chunks.push(chunk);
      room -= chunk.length;
    }
  } catch (error) {
    if (chunks.length > 0) yield Buffer.concat(chunks);
    throw error;
  }
  if (chunks.length > 0 || index === 0) yield Buffer.concat(chunks);
}
