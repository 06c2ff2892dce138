import { buffer } from 'node:stream/consumers';

/** Runs `work` from stdin to stdout. If it fails, its message ends stderr, after a NUL. */
export async function runFilter(
  work: (input: Buffer, args: number[]) => Uint8Array | string | Promise<Uint8Array>,
): Promise<void> {
  // libheif logs its complaints, which must not land among the pixels.
  console.log = console.error;
  try {
    process.stdout.write(
      await work(await buffer(process.stdin), process.argv.slice(2).map(Number)),
    );
  } catch (error) {
    process.stderr.write(`\0${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  }
}
