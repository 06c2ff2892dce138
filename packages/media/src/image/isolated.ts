import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { AssemblyError } from '@millrace/assembly';
import { probeDeadline } from '../deadline.ts';
import { FileReader } from '../file-reader.ts';
import { MediaError, type MediaTarget } from '../media-file.ts';
import type { Size } from '../resize.ts';
import { runTool } from '../run-tool.ts';
import { checkPixels } from './pixel-limit.ts';
import { blameImage, readSvg, TOO_SLOW } from './source.ts';

/**
 * Work that runs in a process of its own, so that it can be killed: libheif and svgo would block
 * the event loop, and nothing can stop the SVG renderer in the middle of a costly filter.
 */

/** Node can't run the sources, so this names the built folder from either tree. */
const PROCESSES = new URL('image/processes/', import.meta.resolve('@millrace/media'));
const MAX_HEAP_MIB = 1024;
/** libheif takes the whole file in memory. */
const MAX_HEIC_BYTES = 256 * 1024 * 1024;

/** Gives a PNG of exactly this size. */
export function drawSvg(svg: Buffer, size: Size, target: MediaTarget): Promise<Buffer> {
  checkPixels('the image', size, target.limits);
  return runIsolated('draw-svg', [size.width, size.height], svg, target);
}

/** Gives the RGBA rows of the image that has this size, with `primary` tried first. */
export async function decodeHeic(
  size: Size,
  primary: number,
  target: MediaTarget,
): Promise<Buffer> {
  const { size: bytes } = target.file;
  if (bytes > MAX_HEIC_BYTES) {
    throw new MediaError(`the HEIC has ${bytes} bytes, and the limit is ${MAX_HEIC_BYTES}`);
  }
  const args = [size.width, size.height, primary];
  return runIsolated('decode-heic', args, await target.file.bytes(), target);
}

export async function minifySvg(target: MediaTarget, keepsMetadata: boolean): Promise<Buffer> {
  const svg = await readSvg(await FileReader.open(target.file));
  return runIsolated('minify-svg', [Number(keepsMetadata)], svg, target);
}

async function runIsolated(
  name: string,
  args: readonly number[],
  input: Buffer,
  { file, limits, signal }: MediaTarget,
): Promise<Buffer> {
  const script = fileURLToPath(new URL(`${name}.js`, PROCESSES));
  let output: Buffer = Buffer.alloc(0);
  let log = '';
  const exit = await runTool({
    command: process.execPath,
    args: [`--max-old-space-size=${MAX_HEAP_MIB}`, script, ...args.map(String)],
    subject: file.name,
    deadline: probeDeadline(limits),
    signal,
    input,
    read: async (stdout, stderr) => {
      [output, log] = await Promise.all([buffer(stdout), text(stderr)]);
    },
  }).catch(blameSlowImage);
  if (exit.status === 0) return output;
  return blameImage(
    exit.signal ? `the decoder crashed with ${exit.signal}` : log.split('\0').at(-1),
  );
}

/** An image that outlasts the deadline is at fault, as a damaged one is: a preview moves on. */
export function blameSlowImage(error: unknown): never {
  if (!(error instanceof AssemblyError && error.code === 'INTERNAL_COMMAND_TIMEOUT')) throw error;
  throw new MediaError(TOO_SLOW);
}
