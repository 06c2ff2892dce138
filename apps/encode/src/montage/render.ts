import type { AvInput, Encoding } from '@millrace/media';
import { encodeFile, type EncodedFile } from '../ffmpeg/run-encode.ts';
import type { AnyRun } from '../run.ts';
import { withFeeds, type Feed } from './feed.ts';

interface Wired {
  input: AvInput;
  /** Those that take it to the output. */
  args: string[];
}

/** One input of the final encode, which has yet to learn its number. */
export type RenderInput = (index: number, feed: Feed) => Wired | Promise<Wired>;

/** The one lossy generation: all that goes before it is raw. It rejects with a `MediaError`. */
export function render(
  run: AnyRun,
  encoding: Encoding,
  pending: readonly RenderInput[],
  result: { basename: string; seconds: number },
): Promise<EncodedFile> {
  return withFeeds(run.signal, async (feed, signal) => {
    const wired: Wired[] = [];
    for (const wire of pending) wired.push(await wire(wired.length, feed));
    const [inputs, args] = [wired.map(({ input }) => input), wired.flatMap((one) => one.args)];
    return encodeFile({ ...run, signal }, encoding, { inputs, args, ...result });
  });
}
