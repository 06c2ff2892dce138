import { MediaError } from '../media-file.ts';
import type { AvSource } from './command.ts';
import { Envelope, type Level } from './envelope.ts';
import { runFfmpeg } from './ffmpeg.ts';

/** Half a step of 16-bit sound, which is what ffmpeg's `volumedetect` reports for silence. */
const SILENCE_DB = -91;

/** Decodes the first audio stream into `columns` stretches of equal length. */
export async function readLevels(source: AvSource, columns: number): Promise<Level[]> {
  const envelope = new Envelope(columns);
  // Channels stay interleaved: a downmix would cancel those that are out of phase. Without the
  // flush after each packet, the pipe is read in few large pieces.
  const args = ['-map', '0:a:0', '-flush_packets', '0', '-f', 's16le', 'pipe:1'];
  await runFfmpeg({ ...source, args }, async (stdout) => {
    let rest = Buffer.alloc(0);
    for await (const chunk of stdout as AsyncIterable<Buffer>) {
      // The copy is aligned, as a view of 16-bit numbers has to be.
      const bytes = Buffer.concat([rest, chunk]);
      const samples = new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length >> 1);
      envelope.add(samples);
      rest = bytes.subarray(samples.byteLength);
    }
  });
  if (envelope.isEmpty) throw new MediaError('there is no sound to decode');
  return envelope.levels();
}

/** In decibels below full scale, to one decimal. */
export async function readMeanVolume(source: AvSource): Promise<number> {
  const [whole] = await readLevels(source, 1);
  return Math.max(SILENCE_DB, Math.round(200 * Math.log10(whole?.rms ?? 0)) / 10);
}
