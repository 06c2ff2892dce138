/** The layout of GIF89a. */
const SCREEN = { sizeAt: 6, flagsAt: 10, end: 13 };
const DESCRIPTOR = { flagsAt: 9, length: 10 };
const EXTENSION = 0x21;
const CONTROL = 0xf9;
const TRAILER = 0x3b;
const HAS_PALETTE = 0x80;
const PALETTE_SIZE_BITS = 0x07;
const HAS_TRANSPARENCY = 0x01;
const CLEAR_AFTERWARDS = 2 << 2;
const LOOP_FOR_EVER = Buffer.from('\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00', 'latin1');

/**
 * Joins still GIFs of one size into an animation, as they come. sharp would hold every frame until
 * the last. `delay` is in hundredths of a second.
 */
export async function* animatedGif(
  stills: AsyncIterable<{ content: Buffer }>,
  delay: number,
): AsyncGenerator<Buffer> {
  let isOpen = false;
  for await (const { content } of stills) {
    if (!isOpen) {
      const size = content.subarray(SCREEN.sizeAt, SCREEN.flagsAt);
      yield Buffer.concat([Buffer.from('GIF89a'), size, Buffer.alloc(3), LOOP_FOR_EVER]);
      isOpen = true;
    }
    yield frameOf(content, delay);
  }
  yield Buffer.of(TRAILER);
}

/** The still's one image, with the file's palette as its own. */
function frameOf(gif: Buffer, delay: number): Buffer {
  const screenFlags = gif.readUInt8(SCREEN.flagsAt);
  const sizeBits = screenFlags & PALETTE_SIZE_BITS;
  let at = SCREEN.end + (screenFlags & HAS_PALETTE ? 3 * 2 ** (sizeBits + 1) : 0);
  const palette = gif.subarray(SCREEN.end, at);

  const control = Buffer.of(EXTENSION, CONTROL, 4, CLEAR_AFTERWARDS, 0, 0, 0, 0);
  control.writeUInt16LE(delay, 4);
  while (gif[at] === EXTENSION) {
    if (gif[at + 1] === CONTROL) {
      control[3] = CLEAR_AFTERWARDS | (gif.readUInt8(at + 3) & HAS_TRANSPARENCY);
      control[6] = gif.readUInt8(at + 6);
    }
    at += 2;
    while (gif[at] !== 0) at += gif.readUInt8(at) + 1;
    at += 1;
  }

  const image = gif.subarray(at, -1);
  const imageFlags = image.readUInt8(DESCRIPTOR.flagsAt);
  if (imageFlags & HAS_PALETTE) return Buffer.concat([control, image]);
  const flags = Buffer.of((imageFlags & ~PALETTE_SIZE_BITS) | HAS_PALETTE | sizeBits);
  const place = image.subarray(0, DESCRIPTOR.flagsAt);
  return Buffer.concat([control, place, flags, palette, image.subarray(DESCRIPTOR.length)]);
}
