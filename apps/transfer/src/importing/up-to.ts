export async function* upTo(
  maxBytes: number,
  tooLarge: Error,
  chunks: AsyncIterable<Buffer>,
): AsyncIterable<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > maxBytes) throw tooLarge;
    yield chunk;
  }
}
